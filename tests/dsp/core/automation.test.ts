/** Parameters that follow lanes, against the lanes' own formulas and against fixed settings. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { canAutomate } from '../../../dsp/core/automation.ts';
import { createChain } from '../../../dsp/core/chain.ts';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { planChain } from '../../../dsp/core/plan.ts';
import { STAGES } from '../../../dsp/stages/index.ts';
import { worstClick } from '../../main/engine/support.ts';
import { nullDb, sum } from '../../support/measure.ts';
import { render, specsOf, stream } from '../../support/render.ts';
import { between, generate, mix, pinkNoise, RATE, scaled, silence, sine } from '../../support/signals.ts';

const automated = (stage, automation) => ({ ...specsOf(stage)[0], automation });
const steady = (seconds) => generate(seconds * RATE, () => 0.01);
const music = (seconds, rate = RATE) => {
  const centre = pinkNoise(1, seconds, 0.1, rate);
  return [2, 3].map((seed) => mix(centre, pinkNoise(seed, seconds, 0.05, rate)));
};

function lineAt(points, timeS) {
  const next = points.findIndex(([at]) => at > timeS);
  if (next <= 0) return points.at(next)[1];
  const [[t0, v0], [t1, v1]] = [points[next - 1], points[next]];
  return v0 + ((v1 - v0) * (timeS - t0)) / (t1 - t0);
}

test('a gain is within 0.2 dB of its line at every sample, behind a stage with latency too', async () => {
  const segments = fc.array(fc.tuple(fc.integer({ min: 60, max: 300 }), fc.integer({ min: -30, max: 0 })), {
    minLength: 1,
    maxLength: 6,
  });
  const property = fc.asyncProperty(segments, fc.boolean(), async (parts, isLate) => {
    const gainDb = parts.map(([, level], index) => [sum(parts.slice(0, index + 1).map(([ms]) => ms)) / 1000, level]);
    const stages = [...(isLate ? ['limiter:lookAheadMs=20'] : []), automated('gain', { gainDb })];
    const [output] = (await render([steady(2)], stages)).channels;
    const errorsDb = output.map((sample, n) => Math.abs(20 * Math.log10(sample / 0.01) - lineAt(gainDb, n / RATE)));
    expect(errorsDb.reduce((a, b) => Math.max(a, b))).toBeLessThan(0.2);
  });
  await fc.assert(property, { seed: 17, numRuns: 12 });
});

test.for([
  ['gain', 'gainDb', -40, 0],
  ['pan', 'azimuthDeg', -110, 30],
  ['downmix:layout=1.0', 'centreDb', -30, 0],
  ['widen', 'sumDb', -12, 0],
])('a step in %s makes no click', async ([stage, name, from, to]) => {
  const tone = sine(440, 1);
  const input = name === 'centreDb' ? [tone, tone, tone] : [tone, tone];
  const lane = [
    [0.5, from],
    [0.5, to],
  ];
  const { channels } = await render(input, [automated(stage, { [name]: lane })]);
  const heard = channels.map((row) => between(row, 0.3, 0.8));
  // The same step, unsmoothed, reads about −15 dB.
  expect(worstClick(heard, 440).db).toBeLessThan(-55);
});

const CONTEXTS = {
  upmix: { stage: 'upmix:layout=5.1.2,lfe=true' },
  downmix: { before: ['upmix:layout=5.1.2,lfe=true'] },
  speakers: { before: ['upmix'] },
  'cue-decode': { before: ['mic-downmix'] },
  stereoize: { stage: 'stereoize:engage=always' },
};
const SLOW_RATE = 16000;
const lanes = STAGES.flatMap(({ type, params }) =>
  Object.entries(params)
    .filter(([, param]) => canAutomate(param))
    .map(([name, param]) => [type, name, param]),
);

describe('every continuous parameter', () => {
  const input = music(1.7, SLOW_RATE);
  test.for(lanes)('%s %s holds its first value, then arrives at its last', async ([type, name, { min, max, step }]) => {
    const { stage = type, before = [] } = CONTEXTS[type] ?? {};
    const from = min + 0.4 * (max - min);
    const to = Math.min(max, from + 3 * step);
    const options = { rate: SLOW_RATE };
    const spec = specsOf(stage)[0];
    const fixedAt = (value) => render(input, [...before, { type, params: { ...spec.params, [name]: value } }], options);
    const lane = [
      [0.4, from],
      [0.6, to],
    ];
    const moving = await render(input, [...before, automated(stage, { [name]: lane })], options);
    const [first, last] = [await fixedAt(from), await fixedAt(to)];
    const part = ({ channels }, startS, endS) => channels.map((row) => between(row, startS, endS, SLOW_RATE));
    expect(nullDb(part(moving, 0, 0.2), part(first, 0, 0.2))).toBeLessThan(-100);
    const apartDb = nullDb(part(first, 1.4, 1.7), part(last, 1.4, 1.7));
    // A room remembers its earlier settings for as long as it rings.
    expect(nullDb(part(moving, 1.4, 1.7), part(last, 1.4, 1.7))).toBeLessThan(Math.max(-100, apartDb - 6));
  });
});

const MOVING = [
  automated('widen', {
    differenceDb: [
      [0.2, -6],
      [0.8, 3],
    ],
  }),
  automated('upmix', {
    centre: [
      [0.1, 1],
      [0.9, 0.2],
    ],
    surround: [
      [0.3, 1],
      [0.5, 2],
    ],
  }),
  automated('downmix', {
    surroundDb: [
      [0, -10],
      [1, 0],
    ],
  }),
  automated('pan:layout=7.1.4', {
    azimuthDeg: [
      [0, 0],
      [1, 300],
    ],
    elevationDeg: [
      [0.5, 0],
      [0.6, 50],
    ],
  }),
  automated('gain', {
    gainDb: [
      [0.4, -20],
      [0.41, 0],
    ],
  }),
];

test('the result does not depend on the block size', async () => {
  const whole = await stream(music(1.2), MOVING, { blockFrames: [2048] });
  expect(nullDb(await stream(music(1.2), MOVING, { blockFrames: [1, 7, 480, 64, 1021] }), whole)).toBeLessThan(-130);
});

test('after a seek, the lanes are where they would have been', async () => {
  const stages = MOVING.slice(3);
  const input = music(1);
  const chain = await createChain(stages, { sampleRate: RATE, layout: parseLayout('2.0') });
  const output = chain.output.rows.map(() => silence(0.45));
  chain.reset(Math.round(0.55 * RATE));
  chain.process(
    input.map((row) => between(row, 0.55)),
    output,
  );
  chain.dispose();
  const { channels } = await render(input, stages);
  expect(
    nullDb(
      output,
      channels.map((row) => between(row, 0.55)),
    ),
  ).toBeLessThan(-100);
});

test('a jump back to the start of a loop is ramped', async () => {
  const stages = [
    automated('gain', {
      gainDb: [
        [0, -40],
        [0.5, 0],
      ],
    }),
  ];
  const beforeBlock = (chain, frame) => frame === 60 * 512 && chain.locate(0);
  const [output] = await stream([sine(440, 1)], stages, { beforeBlock });
  expect(worstClick([output], 440).db).toBeLessThan(-55);
  const after = (signal) => between(signal, 0.66, 0.67);
  expect(nullDb([after(output)], [scaled(after(sine(440, 1)), 10 ** (-38 / 20))])).toBeLessThan(-25);
});

test.for([
  ['gain', { gainDB: [[0, 0]] }, /no parameter "gainDB" to automate.*gainDb/],
  ['gain', { gainDb: [[0, 99]] }, /automation of gainDb: 99 is out of range/],
  ['gain', { gainDb: [[-1, 0]] }, /give a time from 0/],
  ['gain', { gainDb: [[0]] }, /two numbers/],
  ['gain', { gainDb: Array.from({ length: 10_001 }, (_, n) => [n, 0]) }, /limit is 10000/],
  ['upmix', { layout: [[0, 1]] }, /cannot change while the stage runs/],
  ['limiter', { lookAheadMs: [[0, 2]] }, /cannot change while the stage runs/],
])('bad automation of %s is refused with its cause (%#)', ([type, automation, message]) => {
  expect(planChain([{ type, automation }], parseLayout('2.0')).stages[0].problem.message).toMatch(message);
});

test('automation that cannot act is warned of, and a parameter that it brings into use is not', async () => {
  const lane = [
    [0, 0],
    [1, 1],
  ];
  const { warnings } = await render(music(0.1), [automated('upmix', { height: lane })]);
  expect(warnings).toEqual([expect.stringMatching(/automation of height has no effect/)]);
  const spread = [
    [0, 1],
    [1, 0],
  ];
  expect((await render(music(0.1), [automated('pan:azimuthDeg=50', { spread })])).warnings).toEqual([]);
});
