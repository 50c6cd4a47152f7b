import { peak } from './vector';

/**
 * Raises peaks[i] to the largest magnitude of the waveform from sample i + tapCount/2 − 1 up to the next sample,
 * at `phaseCount` points between them. Runs whose samples are all below `quiet` are skipped.
 * It reads tapCount − 1 samples past `count`, and rounds `count` up to 16.
 */
export function raiseTruePeaks(
  samples: usize,
  peaks: usize,
  count: i32,
  taps: usize,
  tapCount: i32,
  phaseCount: i32,
  quiet: f32,
): void {
  const tapBytes = (<usize>tapCount) << 2;
  for (let run = 0; run < count; run += 64) {
    const runCount = min(64, count - run);
    if (peak(samples + ((<usize>run) << 2), runCount + tapCount - 1) <= quiet) continue;
    for (let i = run; i < run + runCount; i += 16) {
      const from = samples + ((<usize>i) << 2);
      const to = peaks + ((<usize>i) << 2);
      const own = from + (tapBytes >> 1) - 4;
      raise(to, v128.load(own), v128.load(own, 16), v128.load(own, 32), v128.load(own, 48));
      for (let phase = 0, tap = taps; phase < phaseCount; phase++) {
        let a = f32x4.splat(0);
        let b = a;
        let c = a;
        let d = a;
        for (let at = from; at < from + tapBytes; at += 4, tap += 4) {
          const weight = v128.load32_splat(tap);
          a = f32x4.add(a, f32x4.mul(weight, v128.load(at)));
          b = f32x4.add(b, f32x4.mul(weight, v128.load(at, 16)));
          c = f32x4.add(c, f32x4.mul(weight, v128.load(at, 32)));
          d = f32x4.add(d, f32x4.mul(weight, v128.load(at, 48)));
        }
        raise(to, a, b, c, d);
      }
    }
  }
}

function raise(peaks: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(peaks, f32x4.pmax(v128.load(peaks), f32x4.abs(a)));
  v128.store(peaks, f32x4.pmax(v128.load(peaks, 16), f32x4.abs(b)), 16);
  v128.store(peaks, f32x4.pmax(v128.load(peaks, 32), f32x4.abs(c)), 32);
  v128.store(peaks, f32x4.pmax(v128.load(peaks, 48), f32x4.abs(d)), 48);
}
