/** Reading and exporting through the product's own interfaces, and files to do it with. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Arena } from '../../dsp/kernels/arena.ts';
import { exportOptionsSchema } from '../../main/api/schemas/export.ts';
import { listJobs } from '../../main/export/jobs.ts';
import { renderJob } from '../../main/export/render.ts';
import { openAudio } from '../../main/files/audio/open.ts';
import { deinterleave, tempFolder, writeFloatWav } from './files.ts';
import { specsOf } from './render.ts';
import { RATE, sine } from './signals.ts';

/** Up to `limit` frames from where the source is. */
export async function readFrames(source, limit = Number.POSITIVE_INFINITY) {
  const arena = new Arena();
  const { rows } = arena.planes(source.info.channels);
  const blocks = [];
  let total = 0;
  for (let count = 1; count > 0 && total < limit; total += count) {
    count = await source.read(rows, Math.min(2048, limit - total));
    blocks.push({ at: total, rows: rows.map((row) => row.slice(0, count)) });
  }
  arena.dispose();
  return rows.map((_, channel) => {
    const whole = new Float32Array(total);
    for (const block of blocks) whole.set(block.rows[channel], block.at);
    return whole;
  });
}

export async function readAudio(path, inputLayout = null, options = {}) {
  const source = await openAudio(path, { inputLayout, ...options });
  try {
    const channels = await readFrames(source);
    return { ...source.info, channels, metadata: source.metadata };
  } finally {
    await source.close();
  }
}

/** One export, in this process. Other keys are export options. */
export async function exportFile(
  input,
  output,
  { stages = [], inputLayout = null, decodeTo = undefined, region = null, spareCoreCount = 0, ...options } = {},
) {
  const request = { inputs: [{ path: input, inputLayout, decodeTo }], output, chain: specsOf(stages), region };
  const [job] = await listJobs({ ...request, options: exportOptionsSchema.parse(options) });
  return renderJob({ ...job, spareCoreCount }, () => {});
}

export function largestDifference(actual, expected) {
  if (actual.length !== expected.length || actual[0].length !== expected[0].length) return Number.POSITIVE_INFINITY;
  let largest = 0;
  for (const [channel, row] of actual.entries())
    for (let n = 0; n < row.length; n++) largest = Math.max(largest, Math.abs(row[n] - expected[channel][n]));
  return largest;
}

/** The fourth is low enough for a lossy codec's LFE. */
const toneHz = (channel) => (channel === 3 ? 60 : 300 + 170 * channel);

export const tones = (count, seconds = 0.5) =>
  Array.from({ length: count }, (_, channel) => sine(toneHz(channel), seconds));

/** A float WAV with no mask and a different tone in each channel. */
export const toneFile = (folder, count, seconds = 0.5) =>
  writeFloatWav(join(folder, `tones-${count}.wav`), tones(count, seconds));

/** For each channel, which of `tones` is strongest in it. */
export function tonesIn(channels, count = channels.length) {
  return channels.map((signal) => {
    const strengths = Array.from({ length: count }, (_, tone) => {
      const step = (2 * Math.PI * toneHz(tone)) / RATE;
      let [re, im] = [0, 0];
      for (let n = 4000; n < 8800; n++) {
        re += signal[n] * Math.cos(step * n);
        im += signal[n] * Math.sin(step * n);
      }
      return Math.hypot(re, im);
    });
    return strengths.indexOf(Math.max(...strengths));
  });
}

export const inOrder = (count) => Array.from({ length: count }, (_, index) => index);

export const ffmpeg = (...args) =>
  execFileSync('ffmpeg', ['-nostdin', '-v', 'error', '-y', ...args], { maxBuffer: 2 ** 28 });

/** For each file, the largest difference from ffmpeg's decoding. One ffmpeg does them all: it is slow to start. */
export function differencesFromFfmpeg(files) {
  const folder = tempFolder();
  const raw = (index) => join(folder, `${index}.f32`);
  ffmpeg(
    ...files.flatMap(({ path }) => ['-i', path]),
    ...files.flatMap((_, index) => ['-map', `${index}:a`, '-f', 'f32le', raw(index)]),
  );
  return files.map(({ channels }, index) =>
    largestDifference(channels, deinterleave(readFileSync(raw(index)), channels.length)),
  );
}

export function ffprobe(path) {
  const { streams, format } = JSON.parse(
    execFileSync('ffprobe', ['-v', 'error', '-of', 'json', '-show_streams', '-show_format', path]).toString(),
  );
  return { ...streams[0], tags: format.tags ?? {} };
}
