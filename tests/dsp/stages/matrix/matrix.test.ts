import { expect, test } from 'vitest';
import { nullDb } from '../../../support/measure.ts';
import { microphone, planeWave } from '../../../support/microphones.ts';
import { render, specsOf, stream } from '../../../support/render.ts';
import { between, mix, pinkNoise, scaled, silence } from '../../../support/signals.ts';

const six = [0, 1, 2, 3, 4, 5].map((seed) => pinkNoise(seed, 0.1));
const [a, b] = six;
const expectResult = async (input, stages, expected) =>
  expect(nullDb((await render(input, stages)).channels, expected)).toBeLessThan(-100);

test('changes nothing by default', async () => {
  expect((await render(six, 'matrix')).channels).toEqual(six);
});

test('takes factors, levels and polarity, and finds the layout from the rows', async () => {
  const stage = 'matrix:gains=0:1/-0.5:0/-6.0206dB:~0dB';
  await expectResult([a, b], stage, [b, scaled(a, -0.5), mix(scaled(a, 0.5), scaled(b, -1))]);
  expect((await render([a, b], stage)).layout.name).toBe('3.0');
});

test('starts from a fold-down, and routes change single gains by name or number', async () => {
  for (const layout of ['1.0', '2.0', 'quad']) {
    await expectResult(six, `matrix:layout=${layout}`, (await render(six, `downmix:layout=${layout}`)).channels);
  }
  const stage = 'matrix:layout=2.0,start=silence,routes=c:L/4:R:~-20dB';
  await expectResult(six, stage, [six[2], scaled(six[3], -0.1)]);
});

test('starts from Lt/Rt without its phase shift', async () => {
  const surround = six.map((channel, index) => (index === 4 ? channel : silence(0.1)));
  await expectResult(surround, 'matrix:start=ltrt', [
    scaled(six[4], -Math.sqrt(3 / 8)),
    scaled(six[4], Math.sqrt(1 / 8)),
  ]);
});

test('mid/side is its own inverse, and AmbiX gives a cardioid for each speaker', async () => {
  await expectResult([a, a], 'matrix:start=ms', [scaled(a, Math.SQRT2), silence(0.1)]);
  await expectResult([a, b], ['matrix:start=ms', 'matrix:start=ms'], [a, b]);
  const scene = planeWave(a, 70, 20);
  const cardioids = [45, -45, 135, -135].map((aimDeg) => microphone(scene, 0.5, aimDeg));
  await expectResult(scene, 'matrix:start=ambix,layout=quad', cardioids);
});

test('takes new gains while it runs', async () => {
  const output = await stream([a, b], 'matrix', {
    beforeBlock: (chain, frame) => frame === 512 && expect(chain.update(specsOf('matrix:gains=0:1/1:0'))).toBe(true),
  });
  expect(between(output[0], 0.05)).toEqual(between(b, 0.05));
});

test.for([
  ['gains=1:0:0/0:1:0', /has 2 × 3 gains, and 2\.0 to 2\.0 needs 2 × 2/],
  ['routes=Lx:R:1', /no input "Lx"\. Did you mean "L"/],
  ['routes=L:3', /no output "3"/],
  ['routes=L', /INPUT:OUTPUT:GAIN/],
  ['routes=L:R:loud', /"loud" is not a gain/],
  ['start=ambix', /needs 4 inputs/],
])('refuses %s', async ([keys, message]) => {
  await expect(render([a, b], `matrix:${keys}`)).rejects.toThrow(message);
});
