/** The modified Bessel function of order zero, by its series. */
function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) {
    term *= (x * x) / (4 * k * k);
    sum += term;
  }
  return sum;
}

/**
 * Kaiser-windowed sinc taps that read a signal `fraction` of a sample after tap tapCount/2 − 1, with unit gain
 * at 0 Hz. `cutoff` is relative to half the rate.
 */
export function interpolatorTaps(tapCount: number, fraction: number, cutoff: number, beta: number): Float64Array {
  const half = tapCount / 2;
  const taps = new Float64Array(tapCount);
  let sum = 0;
  for (let tap = 0; tap < tapCount; tap++) {
    const offset = tap - (half - 1) - fraction;
    const angle = Math.PI * cutoff * offset;
    taps[tap] =
      (angle === 0 ? 1 : Math.sin(angle) / angle) * besselI0(beta * Math.sqrt(Math.max(0, 1 - (offset / half) ** 2)));
    sum += taps[tap];
  }
  return taps.map((tap) => tap / sum);
}
