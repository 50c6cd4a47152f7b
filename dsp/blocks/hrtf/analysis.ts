/** Measures a file's raw impulse responses: their onsets, their energies and their decay. */
import { PeriphonError } from '../../core/errors.ts';
import type { MeasuredHrtf } from '../../core/measured-hrtf.ts';
import type { Arena } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';

const DIRECT_SOUND_S = 0.002;
const ONSET_THRESHOLD = 0.3;

export interface HrirAnalysis {
  /** For each response. */
  readonly onsetFrames: Float32Array;
  /** For each direction, of both ears. */
  readonly energies: Float64Array;
}

export function responseOf({ responses, frames }: MeasuredHrtf, index: number): Float32Array {
  return responses.subarray(index * frames, (index + 1) * frames);
}

export function analyseHrirs(arena: Arena, hrtf: MeasuredHrtf): HrirAnalysis {
  const { frames } = hrtf;
  const scratch = arena.floats(frames);
  const reach = Math.ceil(DIRECT_SOUND_S * hrtf.sampleRate);
  const onsetFrames = new Float32Array(hrtf.delayFrames.length);
  const energies = new Float64Array(onsetFrames.length / 2);
  for (let index = 0; index < onsetFrames.length; index++) {
    scratch.set(responseOf(hrtf, index));
    if (kernels.scrub(scratch.byteOffset, frames, 0, 1e30) > 0) {
      throw new PeriphonError(`The HRTF "${hrtf.name}" has samples that are NaN or infinite; export it again.`);
    }
    const peak = kernels.peak(scratch.byteOffset, frames);
    if (peak < 1e-20) continue;
    kernels.scale(scratch.byteOffset, scratch.byteOffset, frames, 1 / peak);
    onsetFrames[index] = kernels.findOnset(scratch.byteOffset, frames, ONSET_THRESHOLD, reach);
    energies[index >> 1] += peak * peak * kernels.dot(scratch.byteOffset, scratch.byteOffset, frames);
  }
  if (!energies.some((energy) => energy > 0))
    throw new PeriphonError(`The HRTF "${hrtf.name}" is silent; choose another file.`);
  return { onsetFrames, energies };
}

export interface FieldResponse {
  readonly samples: Float32Array;
  readonly onsetFrames: number;
}

/** For each frame after the onset, the share of a typical response's energy that is still to come. */
export function remainingEnergy(arena: Arena, field: readonly FieldResponse[], gain: number): Float32Array {
  const frames = field[0].samples.length;
  const scratch = arena.floats(frames);
  const energy = arena.floats(frames);
  for (const { samples, onsetFrames } of field) {
    const response = samples.subarray(Math.max(0, Math.floor(onsetFrames)));
    scratch.set(response);
    kernels.scale(scratch.byteOffset, scratch.byteOffset, response.length, gain);
    kernels.addProduct(scratch.byteOffset, scratch.byteOffset, energy.byteOffset, response.length);
  }
  let sum = 0;
  for (let frame = frames - 1; frame >= 0; frame--) {
    sum += energy[frame];
    energy[frame] = sum;
  }
  kernels.scale(energy.byteOffset, energy.byteOffset, frames, 1 / sum);
  return energy;
}

/**
 * Some files hold zero-phase responses straight from an inverse FFT, with the first half wrapped round to the end.
 * Played as they are, they would be a sound and its echo.
 */
export function unwrapped(hrtf: MeasuredHrtf): MeasuredHrtf {
  const { frames, responses } = hrtf;
  let first = 0;
  let asymmetry = 0;
  let neighbours = 0;
  for (let at = 0; at < responses.length; at += frames) {
    first += responses[at] ** 2;
    neighbours += responses[at + 1] ** 2;
    asymmetry += (responses[at + 1] - responses[at + frames - 1]) ** 2;
  }
  if (frames < 8 || !(first > neighbours && asymmetry < 0.01 * neighbours)) return hrtf;
  const half = frames >> 1;
  const rotated = new Float32Array(responses.length);
  for (let at = 0; at < responses.length; at += frames) {
    rotated.set(responses.subarray(at, at + frames - half), at + half);
    rotated.set(responses.subarray(at + frames - half, at + frames), at);
  }
  return { ...hrtf, responses: rotated };
}
