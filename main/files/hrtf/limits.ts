import { PeriphonError } from '../../../dsp/core/errors.ts';
import { checkAudioLimits, MAX_IMPULSE_RESPONSE_S } from '../../../dsp/core/limits.ts';

export function checkResponseLimits(path: string, sampleRate: number, frames: number): void {
  checkAudioLimits(`"${path}"`, sampleRate, 2);
  if (frames === 0) throw new PeriphonError(`"${path}" holds no impulse responses; choose another file.`);
  if (frames > MAX_IMPULSE_RESPONSE_S * sampleRate) {
    throw new PeriphonError(
      `"${path}" has impulse responses longer than the limit of ${MAX_IMPULSE_RESPONSE_S} s; check that it is an HRTF, or shorten them.`,
    );
  }
}
