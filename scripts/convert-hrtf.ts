/** Makes assets/heads/kemar.bin from Debian's libmysofa1. dsp/blocks/hrtf/kemar.ts describes the format. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { File, ready } from 'h5wasm/node';
import { ROOT } from './build/staleness.mjs';

const SOURCE = '/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa';
const FRAMES = 512;

await ready;
const file = new File(SOURCE, 'r');
const read = (name: string): Float64Array => (file.get(name) as { value: unknown }).value as Float64Array;
const positions = read('SourcePosition');
const samples = read('Data.IR');
const directions = Array.from({ length: positions.length / 3 }, (_, at) => positions.subarray(3 * at, 3 * at + 2));
const ear = (direction: number, side: number): Float64Array =>
  samples.subarray((2 * direction + side) * FRAMES).subarray(0, FRAMES);

for (const [direction, [azimuthDeg, elevationDeg]] of directions.entries()) {
  const mirror = directions.findIndex(
    (other) => other[1] === elevationDeg && Math.abs(((other[0] + azimuthDeg + 180) % 360) - 180) < 0.01,
  );
  if (mirror < 0 || ear(direction, 1).some((sample, at) => sample !== ear(mirror, 0)[at])) {
    throw new Error(`${SOURCE} is not symmetric at ${azimuthDeg}°, ${elevationDeg}°.`);
  }
}
const kept = [...directions.keys()].filter((direction) => directions[direction][0] < 180.01);
const anglesDeg = kept.flatMap((direction) => [...directions[direction]]);
const integers = kept
  .flatMap((direction) => [...ear(direction, 0), ...ear(direction, 1)])
  .map((sample) => sample * 2 ** 15);
if (integers.some((sample) => sample !== (sample << 16) >> 16)) throw new Error(`${SOURCE} does not fit 16 bits.`);

const parts = [Float64Array.from(anglesDeg), Int16Array.from(integers)].map(({ buffer }) => Buffer.from(buffer));
writeFileSync(join(ROOT, 'assets/heads/kemar.bin'), Buffer.concat(parts));
