import { expect, test } from 'vitest';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { exportOptionsSchema } from '../../../main/api/schemas/export.ts';
import { planRender } from '../../../main/plan/plan.ts';
import { specsOf } from '../../support/render.ts';

const track = (version = '1') => ({
  name: 'a.wav',
  format: { sampleRate: 48000, layout: parseLayout('2.0'), frames: 48000 },
  files: [{ path: 'a.wav', version }],
});
const keysOf = (stages, { source = '1', eq = '1', other = '1' } = {}) => {
  const stageFiles = [
    { path: 'eq.txt', version: eq },
    { path: 'other.txt', version: other },
  ];
  return planRender({ tracks: [track(source)], chain: specsOf(stages), stageFiles }).processing.stages.map(
    ({ designKey }) => designKey,
  );
};

test("a stage's design key follows the source, its own files and the stages before it, and no live parameter", () => {
  const stages = ['gain:gainDb=-1', 'eq:file=eq.txt', 'upmix'];
  const changed = (keys) => keys.map((key, index) => key !== keysOf(stages)[index]);
  expect(changed(keysOf(stages, { source: '2' }))).toEqual([true, true, true]);
  expect(changed(keysOf(stages, { eq: '2' }))).toEqual([false, true, true]);
  expect(changed(keysOf(stages, { other: '2' }))).toEqual([false, false, false]);
  expect(changed(keysOf(stages.with(0, 'gain:gainDb=-9')))).toEqual([false, false, false]);
  expect(changed(keysOf(stages.with(2, 'upmix:layout=7.1')))).toEqual([false, false, true]);
});

test('one check finds the problems of the source, the chain and the output, and the plan cannot be changed', () => {
  const plan = planRender({
    tracks: [track()],
    chain: specsOf(['upmix:layout=7.1.4', 'widen']),
    region: { startS: 2, endS: 3 },
    output: { path: 'a.flac', options: exportOptionsSchema.parse({ format: 'flac' }) },
  });
  expect(plan.problems).toMatchObject([
    { part: 'chain', stageIndex: 1, isUsageError: false },
    { part: 'source', message: expect.stringContaining('starts after the end of "a.wav"') },
    { part: 'output', message: expect.stringContaining("12 channels, and FLAC's limit is 8"), isUsageError: true },
  ]);
  expect(plan.output.layout.name).toBe('7.1.4');
  expect(() => Object.assign(plan, { startFrame: 0 })).toThrow(TypeError);
  expect(() => plan.processing.stages.pop()).toThrow(TypeError);
});
