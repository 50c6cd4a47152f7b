import { dot } from './vector';

/**
 * Polyphase interpolation of one row. `position` and `step` count table rows, `phaseCount` to an input sample;
 * a position between two rows blends them. The table has phaseCount + 1 rows of `tapCount`.
 */
export function resampleRow(
  input: usize,
  output: usize,
  count: i32,
  table: usize,
  tapCount: i32,
  phaseCount: i32,
  position: f64,
  step: f64,
): void {
  const rowBytes = (<usize>tapCount) << 2;
  for (let i = 0; i < count; i++) {
    const exact = position + step * <f64>i;
    const whole = <u32>exact;
    const samples = input + ((<usize>(whole / <u32>phaseCount)) << 2);
    const taps = table + <usize>(whole % <u32>phaseCount) * rowBytes;
    const between = <f32>(exact - <f64>whole);
    let value = dot(samples, taps, tapCount);
    if (between > 0) value += between * (dot(samples, taps + rowBytes, tapCount) - value);
    store<f32>(output + ((<usize>i) << 2), value);
  }
}
