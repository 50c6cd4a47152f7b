import { describe, expect, test } from 'vitest';
import { correlation, levelDb, nullDb, peak, spectrum, strayDb, totalPower } from '../../../support/measure.ts';
import { render, specsOf, stream } from '../../../support/render.ts';
import { between, generate, mix, pinkNoise, scaled, silence, sine } from '../../../support/signals.ts';

const six = [0, 1, 2, 3, 4, 5].map((seed) => pinkNoise(seed, 0.3));
const only = (index, signal, count = 6) =>
  Array.from({ length: count }, (_, channel) => (channel === index ? signal : new Float32Array(signal.length)));
const H = Math.SQRT1_2;

test('Lo/Ro is the sum that BS.775 gives', async () => {
  const [l, r, c, , ls, rs] = six;
  const expected = [mix(l, scaled(c, H), scaled(ls, H)), mix(r, scaled(c, H), scaled(rs, H))];
  expect(nullDb((await render(six, 'downmix')).channels, expected)).toBeLessThan(-130);
});

test('own gains replace the levels, and a wrong size is refused with the right one', async () => {
  const { channels } = await render(six, 'downmix:gains=0:0:1:0:0:0/0:0:0:~-6.0206dB:0:0,centreDb=off');
  expect(nullDb(channels, [six[2], scaled(six[3], -0.5)])).toBeLessThan(-100);
  await expect(render(six, 'downmix:gains=1:0/0:1')).rejects.toThrow(/5\.1 to 2\.0 needs 2 × 6/);
});

test('refuses a larger layout, and Lt/Rt that is not stereo', async () => {
  await expect(render(six, 'downmix:layout=7.1')).rejects.toThrow(/use upmix/);
  await expect(render(six, 'downmix:layout=3.0,mode=ltrt')).rejects.toThrow(/layout=2\.0 or mode=loro/);
});

describe('Lt/Rt', () => {
  test('leaves the fronts exactly as Lo/Ro has them', async () => {
    const fronts = six.map((channel, index) => (index < 4 ? channel : silence(0.3)));
    const { channels } = await render(fronts, 'downmix:mode=ltrt');
    expect(nullDb(channels, (await render(fronts, 'downmix')).channels)).toBeLessThan(-140);
  });

  test.for([44100, 48000, 96000])('shifts a surround by ∓90° from 20 Hz to 20 kHz at %i Hz', async (rate) => {
    const at = rate / 10;
    const impulse = generate(2 * at, (n) => Number(n === at));
    const { channels } = await render(only(4, impulse), 'downmix:mode=ltrt', { rate });
    for (const [side, expected] of [(-H * Math.sqrt(3)) / 2, H / 2].entries()) {
      const { re, im, binHz } = spectrum(channels[side], { rate, minSize: rate });
      let [worstDb, worstDeg] = [0, 0];
      for (let bin = Math.ceil(20 / binHz); bin * binHz < 20000; bin++) {
        const phase =
          Math.atan2(im[bin], re[bin]) + (2 * Math.PI * bin * at) / re.length - (Math.sign(expected) * Math.PI) / 2;
        worstDb = Math.max(worstDb, Math.abs(20 * Math.log10(Math.hypot(re[bin], im[bin]) / Math.abs(expected))));
        worstDeg = Math.max(worstDeg, Math.abs((Math.atan2(Math.sin(phase), Math.cos(phase)) * 180) / Math.PI));
      }
      expect(worstDb).toBeLessThan(0.1);
      expect(worstDeg).toBeLessThan(0.01);
    }
  });

  test('gives each speaker of 7.1.4 its Lo/Ro power, in antiphase unless it is in front', async () => {
    const tone = sine(997, 0.3);
    for (const [index, isSurround] of [
      [4, true],
      [7, true],
      [8, false],
      [11, true],
    ]) {
      const middle = async (mode) =>
        (await render(only(index, tone, 12), `downmix:mode=${mode}`)).channels.map((row) => between(row, 0.1, 0.2));
      const encoded = await middle('ltrt');
      expect(totalPower(encoded) / totalPower(await middle('loro'))).toBeCloseTo(1, 1);
      if (isSurround) expect(correlation(encoded[0], encoded[1])).toBeCloseTo(-1, 3);
      else expect(peak(encoded[1])).toBe(0);
    }
  });

  test('does not cancel a sound that is in both front and surround', async () => {
    const input = six.map((_, index) => (index === 0 || index === 4 ? six[0] : silence(0.3)));
    const { by } = await render(input, 'downmix:mode=ltrt');
    expect(levelDb(by.L) - levelDb(six[0])).toBeCloseTo(10 * Math.log10(1 + 3 / 8), 0);
  });
});

test.for(['loro', 'ltrt'])('a level changes in %s without a click', async (mode) => {
  const [left] = await stream(only(4, sine(1000, 1)), `downmix:mode=${mode}`, {
    beforeBlock(chain, frame) {
      if (frame === 512 * 45) expect(chain.update(specsOf(`downmix:mode=${mode},surroundDb=-9.03`))).toBe(true);
    },
  });
  expect(levelDb(between(left, 0.8)) - levelDb(between(left, 0.2, 0.4))).toBeCloseTo(-6.02, 1);
  expect(strayDb(between(left, 0.2), 1000)).toBeLessThan(-50);
});
