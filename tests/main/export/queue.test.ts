import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exportRequestSchema } from '../../../main/api/schemas/export.ts';
import { ExportQueue } from '../../../main/export/queue.ts';
import { scanWaveform } from '../../../main/export/scan.ts';
import { readAudio, toneFile } from '../../support/audio-files.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import { generate, RATE } from '../../support/signals.ts';

const PATIENCE = { timeout: 100_000, interval: 10 };
const request = (paths, output, chain = [], options = {}) =>
  exportRequestSchema.parse({ inputs: paths.map((path) => ({ path })), output, chain, options });

function startQueue() {
  const changes = [];
  const queue = new ExportQueue((jobs) => changes.push(jobs));
  onTestFinished(() => queue.close());
  const idle = () =>
    vi.waitUntil(() => queue.jobs.every(({ state }) => state !== 'waiting' && state !== 'running'), PATIENCE);
  return { queue, changes, idle };
}

test('the queue finishes the good files, and says why the others failed', async () => {
  const [inputs, outputs] = [tempFolder(), tempFolder()];
  writeFileSync(join(inputs, 'bad.wav'), '');
  writeFileSync(join(outputs, 'tones-1.wav'), 'kept');
  for (const count of [1, 2]) toneFile(inputs, count);
  const { queue, changes, idle } = startQueue();
  await queue.start(request([inputs], outputs, [{ type: 'upmix' }]));
  await idle();
  expect(changes.at(-1)).toMatchObject([
    { state: 'failed', error: expect.stringMatching(/is empty/), outputExists: false },
    { state: 'failed', outputExists: true },
    { state: 'done', progress: 1, result: { layout: '5.1', frames: 24000 } },
  ]);
  expect((await readAudio(join(outputs, 'tones-2.wav'))).layout).toBe('5.1');
  queue.clearFinished();
  expect(changes.at(-1)).toEqual([]);
});

test('a cancelled job leaves nothing, and the queue goes on', async () => {
  const folder = tempFolder();
  const { queue, idle } = startQueue();
  const slow = request(['demo'], join(folder, 'slow.flac'), Array(12).fill({ type: 'binaural' }), {
    sampleRate: 384000,
  });
  await queue.start(slow);
  await expect(queue.start(slow)).rejects.toThrow(/being exported already/);
  await vi.waitUntil(() => queue.jobs[0].progress > 0, PATIENCE);
  queue.cancel(queue.jobs[0].id);
  await queue.start(request(['demo'], join(folder, 'next.wav')));
  await idle();
  expect([queue.jobs.map(({ state }) => state), readdirSync(folder)]).toEqual([['cancelled', 'done'], ['next.wav']]);
});

test('a scan gives the peak and RMS of every column, then what it found', async () => {
  const signal = generate(RATE + 5, (n) => (n < RATE / 2 ? 0 : n % 2 ? 0.5 : -0.5));
  const path = writeFloatWav(join(tempFolder(), 'a.wav'), [signal, signal]);
  const chunks = [];
  scanWaveform({ id: 'a', kind: 'file', path, inputLayout: null }, (chunk) => chunks.push(chunk));
  const finished = await vi.waitUntil(() => chunks.at(-1)?.finished, PATIENCE);
  expect(finished).toMatchObject({ frames: RATE + 5, warnings: [expect.stringMatching(/dual mono/)] });
  const { framesPerColumn } = chunks[0];
  const expected = Array.from({ length: Math.ceil(signal.length / framesPerColumn) }, (_, column) =>
    Math.abs(signal[column * framesPerColumn]),
  );
  expect([chunks.flatMap(({ peaks }) => peaks), chunks.flatMap(({ rms }) => rms)]).toEqual([expected, expected]);
});
