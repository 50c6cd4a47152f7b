/** Temporary folders, and audio files made and read without the product's code. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { RATE } from './signals.ts';

/** Removed when the test ends. */
export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'periphon-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function deinterleave(bytes, channelCount) {
  const samples = new Float32Array(
    new Uint8Array(bytes.subarray(0, bytes.length - (bytes.length % (4 * channelCount)))).buffer,
  );
  return Array.from({ length: channelCount }, (_, channel) =>
    new Float32Array(samples.length / channelCount).map((_, n) => samples[n * channelCount + channel]),
  );
}

/** A 32-bit float WAV with no channel mask. */
export function writeFloatWav(path, channels, rate = RATE) {
  const count = channels.length;
  const samples = new Float32Array(count * channels[0].length).map(
    (_, at) => channels[at % count][Math.floor(at / count)],
  );
  const header = Buffer.from('RIFF....WAVEfmt ....................data....');
  for (const [at, value] of [
    [4, 36 + samples.byteLength],
    [16, 16],
    [20, 3 + (count << 16)],
    [24, rate],
    [28, rate * count * 4],
    [32, count * 4 + (32 << 16)],
    [40, samples.byteLength],
  ]) {
    header.writeUInt32LE(value, at);
  }
  writeFileSync(path, Buffer.concat([header, Buffer.from(samples.buffer)]));
  return path;
}

/** Decodes with ffmpeg. `args` may resample or remix; `channelCount` is that of the result. */
export function ffmpegDecode(path, channelCount, args = []) {
  return deinterleave(
    execFileSync('ffmpeg', ['-v', 'error', '-i', path, ...args, '-f', 'f32le', '-'], { maxBuffer: 2 ** 30 }),
    channelCount,
  );
}
