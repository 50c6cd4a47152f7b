import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { isLfe, STANDARD_LAYOUTS } from '../../../dsp/core/layouts.ts';
import { allradDecoder } from '../../../dsp/immersive/allrad.ts';
import { evenDirections, vectorAt, vectorOf } from '../../../dsp/immersive/geometry.ts';
import { harmonics } from '../../../dsp/immersive/harmonics.ts';
import { ObjectPanner } from '../../../dsp/immersive/object-panner.ts';
import { POINT_OBJECT } from '../../../dsp/immersive/scene.ts';
import { db, sum } from '../../support/measure.ts';
import { need, SAMPLES } from '../../support/parts.ts';
import { seededRandom } from '../../support/signals.ts';

const powerOf = (gains) => sum([...gains].map((gain) => gain * gain));

function rig(layout) {
  const speakers = parseLayout(layout).speakers.filter((speaker) => !isLfe(speaker));
  const panner = new ObjectPanner(speakers);
  const pan = (position, settings = {}) => {
    const gains = new Float64Array(speakers.length);
    panner.pan(position, { ...POINT_OBJECT, ...settings }, gains);
    return [...gains];
  };
  const named = (position, settings = {}) =>
    Object.fromEntries(
      pan(position, settings)
        .map((gain, speaker) => [speakers[speaker].name, Number(gain.toFixed(3))])
        .filter(([, gain]) => gain !== 0),
    );
  return { speakers, panner, pan, named };
}

const CUSTOM = [
  'L+R+Side@85+Rs',
  'A@10+B@20',
  'L+R+Top+Low@0/-40+Cs',
  'Ltf+Rtf+Ltb+Rtb',
  'A@0+B@180',
  'A@30+B@30+C@-90',
];
const LAYOUTS = [...STANDARD_LAYOUTS.map(({ name }) => name), ...CUSTOM];

test("point objects get the EBU renderer's gains", (context) => {
  need(context, 'samples');
  const cases = JSON.parse(readFileSync(join(SAMPLES, 'immersive/object-gains.json'), 'utf8'));
  expect(cases.length).toBeGreaterThan(20);
  for (const layout of ['5.1', '7.1.4']) {
    const { speakers, pan } = rig(layout);
    for (const { position: at, [layout]: wanted } of cases) {
      const gains =
        'X' in at
          ? pan([at.X, at.Y, at.Z], { isCartesian: true })
          : pan(vectorAt(at.azimuth, at.elevation, at.distance));
      for (const [index, { name }] of speakers.entries()) expect(gains[index]).toBeCloseTo(wanted[name] ?? 0, 3);
    }
  }
});

describe.each(LAYOUTS)('in %s', (layout) => {
  const { speakers, pan } = rig(layout);
  const isStereo = /^2\./.test(layout);

  test('any object keeps its power, with no negative gain', () => {
    const random = seededRandom(5);
    for (let count = 0; count < 60; count++) {
      const isCartesian = count % 2 === 0;
      const size = () => (random() < 0.5 ? 0 : random() * (isCartesian ? 1 : 360));
      const settings = {
        isCartesian,
        width: size(),
        height: size(),
        depth: random() < 0.7 ? 0 : random(),
        divergence: random() < 0.7 ? 0 : random(),
        divergenceRange: random() * (isCartesian ? 1 : 120),
        lockDistance: random() < 0.8 ? null : random(),
        excludedZones: random() < 0.8 ? [] : [{ isCartesian: true, low: [-1, -1, -1], high: [1, 2 * random() - 1, 1] }],
      };
      const gains = pan(
        [0, 1, 2].map(() => 2.4 * random() - 1.2),
        settings,
      );
      expect(Math.min(...gains)).toBeGreaterThanOrEqual(0);
      // In stereo, what is behind the listener is up to 3 dB lower.
      expect(powerOf(gains)).toBeGreaterThan(isStereo ? 0.499 : 0.999);
      expect(powerOf(gains)).toBeLessThan(1.001);
    }
  });

  test('a point plays alone in the speaker that it is at, and moves without a jump', () => {
    for (const [index, speaker] of speakers.entries()) {
      const sharing = speakers.filter((other) => vectorOf(other).join() === vectorOf(speaker).join()).length;
      expect(pan(vectorOf(speaker))[index]).toBeCloseTo(sharing ** -0.5, 6);
    }
    let [before, largestStep] = [pan(vectorAt(0, -90)), 0];
    for (let step = 1; step <= 7200; step++) {
      const gains = pan(vectorAt(step / 2, step / 40 - 90));
      largestStep = Math.max(largestStep, ...gains.map((gain, speaker) => Math.abs(gain - before[speaker])));
      before = gains;
    }
    expect(largestStep).toBeLessThan(0.15);
  });
});

describe('in 7.1.4', () => {
  const { named, pan, speakers } = rig('7.1.4');
  const half = Number(Math.SQRT1_2.toFixed(3));
  const inRoom = { isCartesian: true };

  test('a Cartesian point is balanced at constant power along each axis', () => {
    expect(named([-1, 0.5, 0], inRoom)).toEqual({ L: half, Ls: half });
    expect(named([0, 0, 1], inRoom)).toEqual({ Ltf: 0.5, Rtf: 0.5, Ltb: 0.5, Rtb: 0.5 });
    expect(named([1, -1, 1 / 3], inRoom)).toEqual({ Rb: 0.866, Rtb: 0.5 });
  });

  test.each([
    ['polar', [0, 20, 60, 120, 240, 360].map((width) => ({ width, height: width }))],
    ['Cartesian', [0, 0.1, 0.2, 0.4, 0.7, 1].map((width) => ({ ...inRoom, width, height: width, depth: width }))],
  ])('a %s object spreads evenly to both sides as it grows', (_, sizes) => {
    const all = sizes.map((settings) => named([0, 1, 0], settings));
    for (const [index, gains] of all.entries()) {
      if (index > 0) expect(gains.C).toBeLessThan(all[index - 1].C);
      for (const name of ['L', 'Ls', 'Lb', 'Ltf'])
        expect(gains[name] ?? 0).toBeCloseTo(gains[name.replace('L', 'R')] ?? 0, 2);
    }
    expect(Object.keys(all.at(-1))).toHaveLength(speakers.length);
  });

  test('width spreads along the horizon, height upwards, and nearness all round', () => {
    const [wide, high] = [{ width: 120 }, { height: 120 }].map((size) => named([0, 1, 0], size));
    expect(wide.L).toBeGreaterThan(4 * (wide.Ltf ?? 0));
    expect(high.Ltf).toBeGreaterThan(2 * (high.L ?? 0));
    expect(pan([0, 0, 0])).toEqual(pan([0, 1, 0], { width: 360, height: 360 }));
  });

  test('snapping, divergence and excluded zones', () => {
    expect(named(vectorAt(70, 5), { lockDistance: 9 })).toEqual({ Ls: 1 });
    expect(named(vectorAt(60, 0), { lockDistance: 0.1 })).toEqual({ L: half, Ls: half });
    expect(named([0.9, 0.8, 0.7], { ...inRoom, lockDistance: 9 })).toEqual({ Rtf: 1 });
    expect(named([0, 1, 0], { divergence: 0.5, divergenceRange: 30 })).toEqual({ L: 0.577, R: 0.577, C: 0.577 });
    expect(named([0, 1, 0], { ...inRoom, divergence: 1, divergenceRange: 1 })).toEqual({ L: half, R: half });
    const excludedZones = [{ isCartesian: true, low: [-1, -1, -0.499], high: [1, -0.41934, 0.499] }];
    expect(named([-1, -1, 0], { ...inRoom, excludedZones })).toEqual({ Ls: 1 });
    expect(named(vectorAt(135, 0), { excludedZones })).toEqual({ Ls: 1 });
  });
});

describe('Ambisonics', () => {
  test('the harmonics are those of AmbiX, and orthogonal up to seventh order', () => {
    const wanted = [1, 0.4698, 0.342, 0.8138, 0.6623, 0.2783, -0.3245, 0.4821, 0.3824];
    expect([...harmonics(vectorAt(30, 20), 2)].map((value) => Number(value.toFixed(4)))).toEqual(wanted);
    const rows = evenDirections(4000).map((direction) => harmonics(direction, 7));
    for (let a = 0; a < 64; a += 3) {
      for (let b = a; b < 64; b += 2) {
        const n3dMean = ((2 * Math.floor(Math.sqrt(a)) + 1) * sum(rows.map((row) => row[a] * row[b]))) / rows.length;
        expect(n3dMean).toBeCloseTo(Number(a === b), 1);
      }
    }
  });

  test.each([
    ['7.1.4', 3],
    ['7.1.4', 2],
    ['7.1.4', 7],
    ['5.1', 3],
    ['9.1.6', 4],
    ['quad', 1],
  ])(
    'a source swept round the horizon of %s at order %i keeps its power, and leads in the nearest speaker',
    (layout, order) => {
      const { speakers, panner } = rig(layout);
      const decoder = allradDecoder(speakers, panner.panPoint, [...new Array((order + 1) ** 2).keys()]);
      const levels = [];
      for (let azimuthDeg = -180; azimuthDeg < 180; azimuthDeg++) {
        const channels = harmonics(vectorAt(azimuthDeg, 0), order);
        const gains = decoder.map((row) => Math.abs(sum([...row].map((gain, acn) => gain * channels[acn]))));
        const awayDeg = speakers.map(
          (it) => Math.abs(((it.azimuthDeg - azimuthDeg + 540) % 360) - 180) + 10 * it.elevationDeg,
        );
        expect(awayDeg[gains.indexOf(Math.max(...gains))], `at ${azimuthDeg}°`).toBe(Math.min(...awayDeg));
        levels.push(db(powerOf(gains)));
      }
      expect(Math.max(...levels) - Math.min(...levels)).toBeLessThan(1);
      expect(Math.abs(levels[0])).toBeLessThan(1);
    },
  );

  test.each(LAYOUTS)('%s has a third-order decoder that keeps the mean power', (layout) => {
    const { speakers, panner } = rig(layout);
    const decoder = allradDecoder(speakers, panner.panPoint, [...new Array(16).keys()]);
    const powers = evenDirections(100).map((direction) => {
      const channels = harmonics(direction, 3);
      return powerOf(decoder.map((row) => sum([...row].map((gain, acn) => gain * channels[acn]))));
    });
    expect(Math.abs(db(sum(powers) / powers.length))).toBeLessThan(/^2\./.test(layout) ? 2 : 0.5);
    expect(db(Math.max(...powers))).toBeLessThan(2);
  });
});
