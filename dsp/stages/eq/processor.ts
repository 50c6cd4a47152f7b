import { BiquadBank } from '../../blocks/biquad-bank.ts';
import { Convolver } from '../../blocks/convolver.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { EqValues } from './declaration.ts';
import type { EqDesign } from './design.ts';
import type { EqView } from './view.ts';

export { design } from './design.ts';

const SHORTEST_HOP_S = 256 / 48000;
/** A longer filter gets a longer hop, which keeps its cost per sample constant. */
const MAX_PARTITIONS = 32;

export function create(_values: EqValues, { arena, sampleRate }: StageContext, design: EqDesign): Stage<EqValues> {
  const { cascades, taps, tailFrames, view } = design;
  const bank = cascades.some((cascade) => cascade.length > 0) ? new BiquadBank(arena, cascades) : null;
  // One convolver a channel: a shared one would reserve room for every pair of channels.
  const hopFrames = Math.max(SHORTEST_HOP_S * sampleRate, ...(taps ?? []).map(({ length }) => length / MAX_PARTITIONS));
  const convolvers = (taps ?? []).map((filter) => Convolver.of(arena, [[filter]], hopFrames));
  const row: Float32Array[] = [];
  return {
    latencyFrames: convolvers[0]?.latencyFrames ?? 0,
    tailFrames,
    process(input, output, frames): void {
      bank?.process(input.rows, output.rows, frames);
      for (let channel = 0; channel < output.rows.length; channel++) {
        row[0] = output.rows[channel];
        if (!bank) kernels.copySamples(input.rows[channel].byteOffset, row[0].byteOffset, frames);
        if (taps) convolvers[channel].process(row, row, frames);
      }
    },
    reset(): void {
      bank?.reset();
      for (const convolver of convolvers) convolver.reset();
    },
    inspect: (): EqView => view,
  };
}
