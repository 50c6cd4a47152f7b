import type { Layout } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';

interface DownmixShape {
  readonly sectors: string;
  readonly weights: Matrix | null;
  readonly model: string;
}

function conflictingParam({ sectors, weights, model }: DownmixShape, output: Layout): string | null {
  if (sectors.trim() !== '') return 'sectors';
  if (weights !== null) return 'weights';
  if (model !== '5.0' && model !== '5.1') return 'model';
  return output.name === '2.0' ? null : 'layout';
}

/** Cues describe five speakers in their usual stereo downmix. This says why the values ask for something else. */
export function cuesObstacle(values: DownmixShape, output: Layout): string | null {
  const param = conflictingParam(values, output);
  return (
    param &&
    `Stage mic-downmix has no cues while its parameter ${param} is set, because cues describe 5.1 in a stereo downmix; remove that parameter.`
  );
}
