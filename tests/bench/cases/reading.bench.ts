/** The checks for stale sizes, coded audio and changes of format must cost a plain WAV little, and no file memory. */
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { openAudio } from '../../../main/files/audio/open.ts';
import { FOLDER, ffmpeg, median, memoryRow, music, periphon, timeOnce } from '../harness.ts';

const OUT = join(FOLDER, 'reading.wav');
const OPENINGS = 300;
const PLAIN_READ_BYTES = 2 ** 20;

function encoded(extension, ...options) {
  const path = join(FOLDER, `part.${extension}`);
  const [command, ...args] = ffmpeg('-i', music({ seconds: 60 }), ...options, path);
  execFileSync(command, args);
  return readFileSync(path);
}

/** Each returns what makes a file of so many minutes. */
const chained =
  (extension, ...formats) =>
  () => {
    const parts = formats.map((options) => encoded(extension, ...options.split(' ')));
    return (minutes) => Buffer.concat(Array.from({ length: minutes }, (_, index) => parts[index % parts.length]));
  };

const staleWav = () => {
  const first = encoded('wav', '-c:a', 'pcm_s16le');
  const samples = first.subarray(first.indexOf('data') + 8);
  return (minutes) => Buffer.concat([first, ...new Array(minutes - 1).fill(samples)]);
};

const FILES = [
  ['a stale WAV, repaired', staleWav, ['--repair', 'auto']],
  ['chained Opus', chained('ogg', '-c:a libopus -serial_offset 1', '-c:a libopus -ac 1 -serial_offset 2'), []],
  ['AC-3, stereo and 5.1', chained('ac3', '-ac 2', '-ac 6'), []],
];

function memoryRows() {
  const path = join(FOLDER, 'reading.bin');
  return FILES.map(([job, prepare, flags]) => {
    const fileOf = prepare();
    const [shortMb, longMb] = [5, 50].map((minutes) => {
      writeFileSync(path, fileOf(minutes));
      const { peakMb } = timeOnce(periphon('render', path, '-o', OUT, '--depth', '16', '--on-clip', 'limit', ...flags));
      for (const each of [path, OUT]) rmSync(each);
      return peakMb;
    });
    return memoryRow(`memory, 50 minutes against 5: ${job}`, shortMb, longMb);
  });
}

async function openingRows() {
  const [short, long] = [5, 300].map((seconds) => music({ seconds }));
  const works = [
    async () => (await openAudio(short)).close(),
    async () => (await openAudio(long)).close(),
    async () => {
      const file = await open(long);
      await file.read(Buffer.alloc(PLAIN_READ_BYTES));
      await file.close();
    },
  ];
  const timesMs = works.map(() => []);
  for (let round = 0; round < OPENINGS; round++) {
    for (const [index, work] of works.entries()) {
      const start = performance.now();
      await work();
      timesMs[index].push(performance.now() - start);
    }
  }
  const [shortMs, longMs, plainMs] = timesMs.map(median);
  const row = (job, otherMs, most) => ({
    job,
    measured: `${(longMs / otherMs).toFixed(2)}×: ${longMs.toFixed(2)} ms against ${otherMs.toFixed(2)} ms`,
    floor: `at most ${most}×`,
    holds: longMs <= most * otherMs,
  });
  return [
    row('opening a WAV, 5 minutes against 5 s', shortMs, 1.5),
    row('opening a WAV, against reading 1 MB of it', plainMs, 5),
  ];
}

export default async function run() {
  return [...(await openingRows()), ...memoryRows()];
}
