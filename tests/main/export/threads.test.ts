import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { exportFile, largestDifference, readAudio } from '../../support/audio-files.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import { mix, pinkNoise, scaled } from '../../support/signals.ts';

/** A low rate keeps a file that is long enough for threads quick. */
const RATE = 8000;
const noise = (seed) => pinkNoise(seed, 22, 0.1, RATE);
const channels = (count, gain) =>
  Array.from({ length: count }, (_, channel) => scaled(mix(noise(0), noise(channel + 1)), gain));

test.for([
  { stages: ['upmix'], threadCount: 1, options: { depth: '24' }, gain: 3 },
  { stages: ['upmix:layout=7.1.4,decode=ltrt'], threadCount: 1, options: { region: { startS: 1.3, endS: 21.7 } } },
  { stages: ['upmix:layout=9.1.6'], threadCount: 1, channelCount: 6 },
  { stages: ['upmix:dialogue=true,centre=0'], threadCount: 1 },
  { stages: ['upmix:layout=7.1', 'gain:gainDb=-3', 'room', 'binaural'], threadCount: 2, options: { tail: true } },
  { stages: ['stereoize', 'dialogue:dialogueDb=4', 'widen', 'room'], threadCount: 3, channelCount: 1 },
  { stages: ['upmix'], threadCount: 0, options: { report: true } },
  { stages: ['upmix', 'downmix', 'widen'], threadCount: 1, options: { loudnessLufs: -20, sampleRate: 11025 } },
])(
  '$stages gives the same samples on threads',
  async ({ stages, threadCount, options, channelCount = 2, gain = 1 }) => {
    const folder = tempFolder();
    const input = writeFloatWav(join(folder, 'in.wav'), channels(channelCount, gain), RATE);
    let startedCount = 0;
    const count = () => startedCount++;
    process.on('worker', count);
    onTestFinished(() => void process.off('worker', count));
    const renders = [];
    for (const spareCoreCount of [0, 4]) {
      const path = join(folder, 'out.wav');
      const result = await exportFile(input, path, { stages, depth: '32f', force: true, spareCoreCount, ...options });
      expect(startedCount).toBe(spareCoreCount > 0 ? threadCount : 0);
      renders.push({ result, ...(await readAudio(path)) });
    }
    const [alone, threaded] = renders;
    expect(largestDifference(threaded.channels, alone.channels)).toBe(0);
    expect([threaded.result.gainDb, threaded.result.warnings]).toEqual([alone.result.gainDb, alone.result.warnings]);
  },
);
