import { expect, test } from 'vitest';
import { parseLayout } from '../../../../dsp/core/layout-text.ts';
import {
  advanceEnergy,
  energyVector,
  NO_ENERGY,
  reachOfPower,
  spread,
  spreadWeights,
} from '../../../../renderer/views/speakers/energy.ts';

test('the energy vector points at a lone speaker, and shortens between two', () => {
  const { speakers } = parseLayout('5.1');
  expect(energyVector(speakers, [0, 0, 0, 9, 0, 1])).toEqual({
    azimuthDeg: expect.closeTo(-110),
    length: expect.closeTo(1),
  });
  expect(energyVector(speakers, [1, 1, 0, 0, 0, 0])).toEqual({
    azimuthDeg: expect.closeTo(0),
    length: expect.closeTo(Math.sqrt(3) / 2),
  });
  expect(energyVector(speakers, [0, 0, 0, 1, 0, 0])).toBeNull();
});

test('the rings are 18 dB apart', () => {
  expect([1, 10 ** -1.8, 10 ** -3.6, 0].map((power) => reachOfPower(power, 1))).toEqual([
    1,
    expect.closeTo(2 / 3),
    expect.closeTo(1 / 3),
    0,
  ]);
});

test("the haze has a speaker's own level in its direction, within 1 dB, whether speakers are few or many", () => {
  for (const count of [1, 4, 8, 24]) {
    const azimuthsDeg = Array.from({ length: count }, (_, index) => (360 * index) / count);
    const [ahead] = spread(spreadWeights(azimuthsDeg, 24, 90), Array(count).fill(1));
    expect(Math.abs(10 * Math.log10(ahead))).toBeLessThan(1);
  }
});

test("direct and diffuse add up to each speaker's measured power", () => {
  const upmix = {
    bandsHz: [],
    pairs: [{ azimuthDeg: [], directPower: [] }],
    speakerDirectPower: [30, 0, 0],
    speakerDiffusePower: [10, 5, 0],
    onset: 0,
  };
  const { direct, diffuse } = advanceEnergy(NO_ENERGY, [4, 2, 1], upmix, 0.03);
  expect({ direct, diffuse }).toEqual({ direct: [3, 0, 1], diffuse: [1, 2, 0] });
  expect(advanceEnergy(NO_ENERGY, [4, 2], upmix, 0.03)).toMatchObject({ direct: [4, 2], diffuse: [0, 0] });
});
