/** The feedback delay network, on headphones and on speakers. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { clickOn, decayTimeS, earCorrelation, tallestModeDb } from '../../support/heads.ts';
import {
  bandCorrelation,
  db,
  levelDb,
  loudnessLufs,
  nullDb,
  peak,
  power,
  spectrum,
  strayDb,
  totalPower,
} from '../../support/measure.ts';
import { render, specsOf, stream } from '../../support/render.ts';
import { between, pinkNoise, RATE, silence, sine, whiteNoise } from '../../support/signals.ts';

describe.for(['binaural', 'room'])('%s', (type) => {
  test.for([
    ['studio', 0.3, 48000],
    ['hall', 0.3, 48000],
    ['living', 0.7, 96000],
    ['cinema', 1.2, 44100],
    ['studio', 2, 44100],
  ])('the %s decays in %f s at %i Hz', async ([room, rt60S, rate]) => {
    const { channels } = await render(clickOn(0, 2, rt60S, rate), `${type}:room=${room},rt60LowS=${rt60S}`, { rate });
    expect(Math.abs(decayTimeS(channels, 200, 800, rate) / rt60S - 1)).toBeLessThan(0.1);
  });

  test('the low and the high decay are set apart', async () => {
    const { channels } = await render(clickOn(0, 2, 1), `${type}:rt60LowS=1,rt60HighS=0.3`);
    expect(Math.abs(decayTimeS(channels, 200, 800) - 1)).toBeLessThan(0.1);
    expect(Math.abs(decayTimeS(channels, 9000, 16000) / 0.3 - 1)).toBeLessThan(0.15);
  });

  test('is stable at every setting, and never much louder than its input', async () => {
    const within = (min, max) => fc.oneof(fc.constantFrom(min, max), fc.double({ min, max, noNaN: true }));
    const params = fc.record({
      sizeM: within(2, 40),
      rt60LowS: within(0.1, 5),
      rt60HighS: within(0.05, 5),
      directToRoomDb: within(-12, 30),
    });
    const property = fc.asyncProperty(params, fc.constantFrom(8000, 22050, 48000), async (values, rate) => {
      const input = [pinkNoise(1, 0.5, 0.1, rate)];
      const { channels } = await render(input, { type, params: values }, { rate, tail: true });
      const energy = (rows) => totalPower(rows) * rows[0].length;
      expect(Math.abs(db(energy(channels) / energy(input)))).toBeLessThan(9);
      expect(peak(channels[0].subarray(-20))).toBeLessThan(1e-3);
    });
    await fc.assert(property, { seed: 3, numRuns: 12 });
  });

  test('edits glide without a click, and end in the same room as a new stage', async () => {
    const edited = `${type}:sizeM=9,rt60LowS=0.2,directToRoomDb=0`;
    const beforeBlock = (chain, frame) => {
      if (frame === 512 * 50) expect(chain.update(specsOf(`${type}:sizeM=3,rt60LowS=0.6`))).toBe(true);
      if (frame === 512 * 52) expect(chain.update(specsOf(edited))).toBe(true);
    };
    const output = await stream([sine(700, 1.3)], type, { beforeBlock });
    expect(strayDb(between(output[0], 0.3, 0.9), 700)).toBeLessThan(-45);
    const end = (channels) => channels.map((channel) => between(channel, 1.2));
    expect(nullDb(end(output), end(await stream([sine(700, 1.3)], edited)))).toBeLessThan(-80);
  });

  test('a decay ends in exact zeros', async () => {
    const { channels } = await render(clickOn(0, 2, 1), `${type}:rt60LowS=0.1`);
    expect(peak(between(channels[0], 0.1, 0.2))).toBeGreaterThan(0);
    expect(peak(between(channels[0], 0.9))).toBe(0);
  });
});

test.for(['room=studio', 'room=hall', 'roomDirections=2', 'roomDirections=5', 'roomDirections=32'])(
  "with %s the tail's correlation between the ears above 1 kHz is under 0.4",
  async (keys) => {
    const { channels } = await render(clickOn(0, 1, 0.6), `binaural:${keys}`);
    expect(
      earCorrelation(
        channels.map((ear) => between(ear, 0.05)),
        1000,
      ),
    ).toBeLessThan(0.4);
  },
);

test.for([0.3, 1, 2])('a tail of %f s has no mode much taller than decaying noise has', async (rt60S) => {
  const { channels } = await render(clickOn(0, 2, 1.2 * rt60S), `binaural:rt60LowS=${rt60S}`);
  const noise = whiteNoise(1, 1.2 * rt60S - 0.05).map((sample, n) => sample * 10 ** ((-3 * n) / RATE / rt60S));
  for (const ear of channels) {
    expect(tallestModeDb(between(ear, 0.05), 100, 4000)).toBeLessThan(tallestModeDb(noise, 100, 4000) + 3);
  }
});

test('a larger room starts later', async () => {
  const firstEchoS = async (sizeM) => {
    const { by } = await render(clickOn(0, 2, 0.2), `room:rt60LowS=1,sizeM=${sizeM}`);
    return by.R.findIndex((sample) => sample !== 0) / RATE - 0.002;
  };
  const timesS = await Promise.all([2, 4, 10, 40].map(firstEchoS));
  for (const at of [1, 2, 3]) expect(timesS[at]).toBeGreaterThan(1.4 * timesS[at - 1]);
});

test('the size acts over its whole range in the studio, and leaves the decay time', async () => {
  const responses = await Promise.all(
    [13, 20, 30, 40].map((sizeM) => render(clickOn(0, 2, 0.3), `room:sizeM=${sizeM}`)),
  );
  const firstEchoes = responses.map(({ by }) => by.R.findIndex((sample) => sample !== 0));
  for (const at of [1, 2, 3]) expect(firstEchoes[at] - firstEchoes[at - 1]).toBeGreaterThan(0.002 * RATE);
  for (const { channels } of responses) expect(Math.abs(decayTimeS(channels, 200, 800) / 0.3 - 1)).toBeLessThan(0.1);
});

test('on speakers, all but LFE get an equal and unrelated share of the room, at the ratio asked for', async () => {
  const input = Array.from({ length: 12 }, (_, channel) =>
    channel === 2 || channel === 3 ? pinkNoise(channel, 2) : silence(2),
  );
  const { by, channels } = await render(input, 'room:room=cinema,directToRoomDb=3');
  expect(by.LFE).toEqual(input[3]);
  const others = channels.filter((_, channel) => channel !== 2 && channel !== 3);
  const levels = others.map(levelDb);
  expect(Math.max(...levels) - Math.min(...levels)).toBeLessThan(3);
  // In the bass a room has too few modes for any two signals to be unrelated.
  const [first, ...rest] = others.map((channel) => spectrum(channel));
  for (const other of rest) expect(Math.abs(bandCorrelation(first, other, 200, 16000))).toBeLessThan(0.15);
  const roomShare = 1 / (1 + 10 ** 0.3);
  expect(Math.abs(loudnessLufs(others) - loudnessLufs([input[2]]) - db((roomShare * 10) / 11))).toBeLessThan(1);
  expect(loudnessLufs([by.C, ...others])).toBeCloseTo(loudnessLufs([input[2]]), 0);
  expect(power(by.C)).toBeGreaterThan(totalPower(others));
});

test('room=none changes nothing', async () => {
  const input = [pinkNoise(1, 0.1), pinkNoise(2, 0.1)];
  expect((await render(input, 'room:room=none', { tail: true })).channels).toEqual(input);
});
