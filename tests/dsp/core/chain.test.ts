import { expect, test } from 'vitest';
import { buildChain, createChain, designPlan } from '../../../dsp/core/chain.ts';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { planChain } from '../../../dsp/core/plan.ts';
import { nullDb, strayDb } from '../../support/measure.ts';
import { render, specsOf, stream } from '../../support/render.ts';
import { between, pinkNoise, RATE, scaled, silence, sine } from '../../support/signals.ts';

const STEREO = { sampleRate: RATE, layout: parseLayout('2.0') };
const noise = [1, 2].map((seed) => pinkNoise(seed, 0.2));

test('with no stage, every finite sample passes as it is', async () => {
  const odd = Float32Array.of(1e-42, 3e38, -1, 0.1);
  expect((await render([odd], [])).channels).toEqual([odd]);
});

test('latencies add up and are taken off again, and a tail is longer and ends in silence', async () => {
  const stages = ['upmix', 'gain:gainDb=-6', 'limiter', 'downmix'];
  expect(
    nullDb(
      (await render(noise, stages)).channels,
      noise.map((channel) => scaled(channel, 10 ** -0.3)),
    ),
  ).toBeLessThan(-120);
  const { by } = await render(noise, 'upmix', { tail: true });
  expect(by.Ls.length).toBeGreaterThan(noise[0].length);
  expect(Math.abs(by.Ls.at(-1))).toBeLessThan(1e-6);
});

test('a design survives being sent to another thread', async () => {
  const chain = await buildChain(
    structuredClone(await designPlan(planChain(specsOf(['upmix', 'binaural']), STEREO.layout), STEREO)),
  );
  const output = [silence(0.2), silence(0.2)];
  chain.process(noise, output);
  chain.dispose();
  expect(output).toEqual(await stream(noise, ['upmix', 'binaural']));
});

test('only live keys are taken while running, and a gain ramps', async () => {
  const beforeBlock = (chain, frame) => {
    if (frame !== 24064) return;
    expect(chain.update(specsOf(['gain', 'limiter']))).toBe(false);
    expect(chain.update([{ type: 'gain', bypass: true }])).toBe(false);
    expect(chain.update(specsOf('gain:gainDb=-20'))).toBe(true);
  };
  const [output] = await stream([sine(1000, 1)], 'gain', { beforeBlock });
  expect(strayDb(output, 1000, 500)).toBeLessThan(-60);
  expect(nullDb([between(output, 0.6)], [between(sine(1000, 1, 0.025), 0.6)])).toBeLessThan(-120);
});

test('a disposed chain gives its memory back', async () => {
  const pointers = new Set();
  for (let round = 0; round < 60; round++) {
    const chain = await createChain(specsOf('upmix:layout=9.1.6'), STEREO);
    pointers.add(Math.floor(chain.output.pointer / 2 ** 23));
    chain.dispose();
  }
  expect(pointers.size).toBeLessThan(4);
});
