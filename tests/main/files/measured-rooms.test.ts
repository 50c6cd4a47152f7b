import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadHrtf } from '../../../dsp/blocks/hrtf/load.ts';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { readHead } from '../../../main/files/hrtf/read-hrtf.ts';
import { tempFolder } from '../../support/files.ts';
import { clickOn, earDifferences, ring, toyPair, writeHdf5, writeSofa } from '../../support/heads.ts';
import { render } from '../../support/render.ts';
import { RATE, scaled } from '../../support/signals.ts';

const SPHERICAL = { Type: 'spherical', Units: 'degree, degree, metre' };
const AZIMUTHS = [0, 30, -30, 110, -110];
const pathOf = () => join(tempFolder(), 'room.sofa');
const range = (length) => Array.from({ length }, (_, index) => index);

/** Each speaker is told by a level difference of its own, which no interpolation between the others gives. */
const markDb = (speaker) => [5, -4, 9, -8, 2][speaker % 5];
const markedPair = (speaker) =>
  toyPair([0, 0]).map((ear, side) => scaled(ear, side ? 1 : 10 ** (markDb(speaker) / 20)));

async function heardAt(hrtf, azimuthDeg) {
  const stage = { type: 'binaural', params: { hrtf, room: 'none', eq: 'none' } };
  return earDifferences((await render(clickOn(0, 1), stage, { layout: `S@${azimuthDeg}` })).channels);
}

async function expectSpeakers(path, azimuthsDeg) {
  for (const [speaker, azimuthDeg] of azimuthsDeg.entries())
    expect((await heardAt(path, azimuthDeg)).levelDb, `${azimuthDeg}°`).toBeCloseTo(markDb(speaker), 0);
}

/** The variables of five speakers that a head hears at each of `yawsDeg`. */
function speakerVariables(yawsDeg, emittersLast) {
  const pairs = range(5).map(markedPair);
  const frames = range(pairs[0][0].length);
  const ear = (side) =>
    emittersLast ? frames.flatMap((n) => pairs.map((pair) => pair[side][n])) : pairs.flatMap((pair) => [...pair[side]]);
  const inner = emittersLast ? [frames.length, 5] : [5, frames.length];
  return {
    'Data.IR': [yawsDeg.flatMap(() => [0, 1].flatMap(ear)), [yawsDeg.length, 2, ...inner]],
    'Data.SamplingRate': [[RATE], [1]],
    'Data.Delay': [range(10).map((index) => (index === 6 ? 12 : 0)), [1, 2, 5]],
    SourcePosition: [[0, 0, emittersLast ? 1 : 0], [1, 3], SPHERICAL],
    EmitterPosition: [AZIMUTHS.flatMap((azimuthDeg, index) => [azimuthDeg, 0, 3 - 0.4 * index]), [5, 3, 1], SPHERICAL],
    ListenerView: [yawsDeg.flatMap((yawDeg) => [yawDeg, 0, 1]), [yawsDeg.length, 3], SPHERICAL],
    ListenerUp: [
      [0, 0, 1],
      [1, 3],
    ],
  };
}

test.for([
  [1, 0, 0, 0],
  [0, 0, 0, 0],
  [3.1, 1.2, 2, 0.8],
])('a room with the distances %d, %d, %d and %d keeps every direction', async (distancesM) => {
  const azimuthsDeg = [0, 180, 270, 90];
  const positions = azimuthsDeg.map((azimuthDeg, index) => [azimuthDeg, 0, distancesM[index]]);
  await expectSpeakers(writeSofa(pathOf(), { positions, pairs: range(4).map(markedPair) }), azimuthsDeg);
});

test('any distances keep every direction, but a second sphere of the same head is left out', async () => {
  const countIn = async (positions) => {
    const path = writeSofa(pathOf(), { positions, pairs: positions.map((position) => toyPair(position)) });
    return (await loadHrtf({ readHead }, path, { equalised: false })).vectors.length / 3;
  };
  const distances = fc.array(fc.constantFrom(0, 0.7, 1.2, 1.25, 2, 4), { minLength: 72, maxLength: 72 });
  const property = fc.asyncProperty(distances, async (distancesM) => {
    expect(await countIn(ring(5).map(([azimuthDeg], index) => [azimuthDeg, 0, distancesM[index]]))).toBe(72);
  });
  await fc.assert(property, { seed: 7, numRuns: 5 });
  expect(await countIn([...ring(10), ...ring(5, [0], 0.3)])).toBe(36);
});

test.for([
  ['MultiSpeakerBRIR', 'FIRE', [0]],
  ['MultiSpeakerBRIR', 'FIRE', [-30, 0, 30]],
  ['GeneralFIR-E', 'FIR-E', [0]],
])('%s as %s, with the head at %j', async ([SOFAConventions, DataType, yawsDeg]) => {
  const path = writeHdf5(pathOf(), { SOFAConventions, DataType }, speakerVariables(yawsDeg, DataType === 'FIR-E'));
  await expectSpeakers(path, AZIMUTHS);
  expect((await heardAt(path, 30)).timeUs).toBeCloseTo(250, -1);
  // With the head turned 30° to the right, the left surround is at 140°.
  if (yawsDeg.length > 1) expect((await heardAt(path, 140)).levelDb).toBeCloseTo(markDb(3), 0);
});

test.for(['GeneralFIR', 'SingleRoomSRIR'])("%s, in the room's own coordinates", async (convention) => {
  const cartesian = (...points) => [points.flat(), [points.length, 3], { Type: 'cartesian' }];
  const path = writeSofa(
    pathOf(),
    { positions: [], pairs: range(3).map(markedPair), convention },
    {
      ListenerPosition: cartesian([4, 3, 1.2]),
      ListenerView: cartesian([0, 1, 0]),
      SourcePosition: cartesian([4, 6, 1.2], [3, 4, 1.2], [6, 3, 1.2]),
    },
  );
  await expectSpeakers(path, [0, 45, -90]);
});

test('mutated positions, delays and shapes give an HRTF or a sentence', async () => {
  const path = pathOf();
  const names = ['Data.Delay', 'SourcePosition', 'EmitterPosition', 'ListenerView', 'ListenerUp'];
  const value = fc.constantFrom(0, -1, 90, 1e300, 1e-300, Number.NaN, Number.POSITIVE_INFINITY);
  const edit = fc.tuple(fc.constantFrom(...names), fc.nat(20), value, fc.nat(5));
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
    const variables = speakerVariables([0, 30], false);
    for (const [name, at, number, change] of edits) {
      const [values, , attributes] = variables[name];
      values[at % values.length] = number;
      if (change === 0 && values.length > 1) variables[name] = [values.slice(1), [values.length - 1], attributes];
    }
    writeHdf5(path, { SOFAConventions: 'MultiSpeakerBRIR' }, variables);
    await loadHrtf({ readHead }, path, { equalised: false }).then(
      ({ vectors, early }) => expect([...vectors, ...early.samples].every(Number.isFinite)).toBe(true),
      (error) => expect(error).toBeInstanceOf(PeriphonError),
    );
  });
  await fc.assert(property, { seed: 7, numRuns: Number(process.env.PERIPHON_FUZZ_RUNS ?? 50) });
});
