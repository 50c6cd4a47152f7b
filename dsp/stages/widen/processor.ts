import { Convolver } from '../../blocks/convolver.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import type { Planes } from '../../kernels/arena.ts';
import type { WidenValues } from './declaration.ts';
import type { WidenDesign } from './design.ts';
import type { WidenView } from './view.ts';

export { design } from './design.ts';

const HOP_S = 0.0107;

export function create(
  _values: WidenValues,
  { arena, sampleRate }: StageContext,
  { filters, leadFrames, view }: WidenDesign,
): Stage<WidenValues> {
  const convolver = Convolver.of(arena, filters, HOP_S * sampleRate);
  return {
    latencyFrames: convolver.latencyFrames + leadFrames,
    tailFrames: filters[0][0].length - leadFrames,
    process: (input: Planes, output: Planes, frames: number): void =>
      convolver.process(input.rows, output.rows, frames),
    reset: (): void => convolver.reset(),
    inspect: (): WidenView => view,
  };
}
