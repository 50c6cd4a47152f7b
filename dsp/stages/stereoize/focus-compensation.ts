/** The make-up gain that keeps the loudness the same while `focusDb` raises the foreground. */
import { cascadeGain } from '../../blocks/biquad-design.ts';
import { retentionPerStep } from '../../core/units.ts';
import type { Arena } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import { kWeighting } from '../../meters/k-weighting.ts';
import { MIN_POWER, type Resolution } from './resolution.ts';
import type { Separator } from './separator.ts';

/** Longer than a syllable or a beat, so that the background does not pump with the foreground. */
const HALF_LIFE_S = 1;

/** The power gain of BS.1770's K-weighting in each bin. */
export function loudnessWeights({ paddedBins, binHz }: Resolution, sampleRate: number): Float32Array {
  const filters = kWeighting(sampleRate);
  return Float32Array.from({ length: paddedBins }, (_, bin) => cascadeGain(filters, sampleRate, bin * binHz) ** 2);
}

export class FocusCompensation {
  private readonly binWeights: Float32Array;
  private readonly retention: number;
  /** The output's K-weighted power is m₀ + 2·m₁·focus + m₂·focus². These are the m of one frame, and their averages. */
  private readonly frameMoments: Float32Array;
  private readonly moments = new Float64Array(3);

  constructor(arena: Arena, resolution: Resolution, binWeights: Float32Array) {
    this.binWeights = arena.copyOf(binWeights);
    this.retention = retentionPerStep(resolution.hopS, HALF_LIFE_S);
    this.frameMoments = arena.floats(3);
  }

  /** Takes in one frame, and returns its gain. The arguments are those of the kernel `splitBackground`. */
  nextGain({ power, weights }: Separator, sends: Float32Array, engagement: number, focus: number): number {
    const { binWeights, frameMoments, moments, retention } = this;
    const boost = focus * engagement;
    if (boost === 0) {
      this.reset();
      return 1;
    }
    // biome-ignore format: one argument a line would hide the two groups.
    kernels.focusMoments(
      power.byteOffset, binWeights.byteOffset, weights.byteOffset, sends.byteOffset,
      binWeights.length, engagement, frameMoments.byteOffset,
    );
    for (let order = 0; order < 3; order++) moments[order] = retention * moments[order] + frameMoments[order];
    moments[0] += MIN_POWER;
    return Math.sqrt(moments[0] / (moments[0] + boost * (2 * moments[1] + boost * moments[2])));
  }

  reset(): void {
    this.moments.fill(0);
  }
}
