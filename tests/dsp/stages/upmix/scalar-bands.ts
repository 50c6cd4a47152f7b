/** The formulas of dsp/kernels/assembly/upmix-bands.ts, for one band and in plain arithmetic. */

/** Sums |L|², |R|² and L·R* over the bins from `from` up to `to`. */
export function covariance(left, right, from, to) {
  const sums = { left: 0, right: 0, crossRe: 0, crossIm: 0 };
  for (let bin = from; bin < to; bin++) {
    sums.left += left.re[bin] ** 2 + left.im[bin] ** 2;
    sums.right += right.re[bin] ** 2 + right.im[bin] ** 2;
    sums.crossRe += left.re[bin] * right.re[bin] + left.im[bin] * right.im[bin];
    sums.crossIm += left.im[bin] * right.re[bin] - left.re[bin] * right.im[bin];
  }
  return sums;
}

/** The principal axis of a real covariance, and (λ₁ − λ₂) / (λ₁ + λ₂). Opposite polarity counts as diffuse. */
export function principalAxis({ left, right, crossRe }) {
  const shared = 2 * Math.max(0, crossRe);
  return { angle: Math.atan2(shared, left - right) / 2, coherence: Math.hypot(left - right, shared) / (left + right) };
}

/** Every signal is a pair of weights, for L and R. `chance` is the squared coherence that noise would show. */
export function splitBand(average, chance, directShare) {
  const { angle, coherence } = principalAxis(average);
  const [uLeft, uRight] = [Math.cos(angle), Math.sin(angle)];
  // s lies along the principal axis, and n across it.
  const signal = (s, n) => [s * uLeft - n * uRight, s * uRight + n * uLeft];

  const significance = (coherence ** 2 * (1 + chance)) / (coherence ** 2 + chance);
  const directPart = coherence * significance * directShare;
  const direct = Math.sqrt((2 * directPart) / (1 + coherence));
  const diffuse = 1 - direct;

  // Splitting s by amplitude loses 2·direct·diffuse of its power. The feeds restore it, from n as far as they can.
  const eigenvalueRatio = (1 - coherence) / (1 + coherence);
  const missingPower = 2 * direct * diffuse;
  const fromMinor = Math.min(2, missingPower / eigenvalueRatio);
  const fromMajor = Math.sqrt(diffuse ** 2 + Math.max(0, missingPower - fromMinor * eigenvalueRatio));
  const minorGain = (own, other) => Math.sqrt((1 + directPart ** 2) * (other ** 2 + fromMinor * own ** 2));
  const feedLeft = signal(fromMajor * uLeft, -minorGain(uLeft, uRight));
  const feedRight = signal(fromMajor * uRight, minorGain(uRight, uLeft));
  return {
    direct: signal(direct, 0),
    diffuse: [signal(diffuse * uLeft, -uRight), signal(diffuse * uRight, uLeft)],
    feeds: [feedLeft, feedRight, feedLeft.map((weight, input) => (weight + feedRight[input]) * Math.SQRT1_2)],
    position: uRight / (uLeft + uRight),
    directPower: (average.left + average.right) * directPart,
    diffusePower: (average.left + average.right) * (1 - directPart),
  };
}

/** A speaker's weights of L and R for its two elements of the blended matrix, less what its direct gains carry. */
export const diffuseGains = ({ diffuse }, elements, directGains) =>
  [0, 1].map(
    (input) => (elements[0] - directGains[0]) * diffuse[0][input] + (elements[1] - directGains[1]) * diffuse[1][input],
  );

/** Its weights for direct sound. `correctionAt` takes a position, and is for pan gains that sum to 1. */
export const directGains = ({ direct, position }, fixedGains, correctionAt) =>
  fixedGains.map((gain, input) => gain + (direct[input] * correctionAt(position)) / Math.hypot(position, 1 - position));
