/** Second-order sections by the bilinear transform, in the forms of Bristow-Johnson's Audio EQ Cookbook. */

/** Normalised so that a0 is 1. */
export interface Biquad {
  readonly b0: number;
  readonly b1: number;
  readonly b2: number;
  readonly a1: number;
  readonly a2: number;
}

export type BiquadType = 'lowPass' | 'highPass' | 'bandPass' | 'notch' | 'allPass' | 'peak' | 'lowShelf' | 'highShelf';

export const IDENTITY_BIQUAD: Biquad = { b0: 1, b1: 0, b2: 0, a1: 0, a2: 0 };

/** `frequencyHz` must lie below half the rate. The band-pass peaks at 0 dB. */
export function designBiquad(
  type: BiquadType,
  sampleRate: number,
  frequencyHz: number,
  q: number = Math.SQRT1_2,
  gainDb = 0,
): Biquad {
  const omega = (2 * Math.PI * frequencyHz) / sampleRate;
  const cos = Math.cos(omega);
  const alpha = Math.sin(omega) / (2 * q);
  const a = 10 ** (gainDb / 40);
  const over = (b: number[], [a0, a1, a2]: number[] = [1 + alpha, -2 * cos, 1 - alpha]): Biquad => ({
    b0: b[0] / a0,
    b1: b[1] / a0,
    b2: b[2] / a0,
    a1: a1 / a0,
    a2: a2 / a0,
  });
  switch (type) {
    case 'lowPass':
      return over([(1 - cos) / 2, 1 - cos, (1 - cos) / 2]);
    case 'highPass':
      return over([(1 + cos) / 2, -1 - cos, (1 + cos) / 2]);
    case 'bandPass':
      return over([alpha, 0, -alpha]);
    case 'notch':
      return over([1, -2 * cos, 1]);
    case 'allPass':
      return over([1 - alpha, -2 * cos, 1 + alpha]);
    case 'peak':
      return over([1 + alpha * a, -2 * cos, 1 - alpha * a], [1 + alpha / a, -2 * cos, 1 - alpha / a]);
    case 'lowShelf':
    case 'highShelf': {
      // The high shelf is the low one mirrored about a quarter of the rate.
      const sign = type === 'lowShelf' ? 1 : -1;
      const c = sign * cos;
      const slope = 2 * Math.sqrt(a) * alpha;
      return over(
        [a * (a + 1 - (a - 1) * c + slope), sign * 2 * a * (a - 1 - (a + 1) * c), a * (a + 1 - (a - 1) * c - slope)],
        [a + 1 + (a - 1) * c + slope, sign * -2 * (a - 1 + (a + 1) * c), a + 1 + (a - 1) * c - slope],
      );
    }
  }
}

/** One half of a fourth-order Linkwitz-Riley crossover. The halves sum to an all-pass. */
export function linkwitzRiley(type: 'lowPass' | 'highPass', sampleRate: number, frequencyHz: number): Biquad[] {
  const section = designBiquad(type, sampleRate, frequencyHz);
  return [section, section];
}

/** The magnitude response of sections in series. */
export function cascadeGain(sections: readonly Biquad[], sampleRate: number, frequencyHz: number): number {
  const omega = (2 * Math.PI * frequencyHz) / sampleRate;
  const magnitude = (c0: number, c1: number, c2: number): number =>
    Math.hypot((c0 + c2) * Math.cos(omega) + c1, (c0 - c2) * Math.sin(omega));
  return sections.reduce((gain, { b0, b1, b2, a1, a2 }) => (gain * magnitude(b0, b1, b2)) / magnitude(1, a1, a2), 1);
}
