/** Placing a programme on a room, editing a speaker set, and the migration of saved routes. */
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { isLfe, STANDARD_LAYOUTS } from '../../../dsp/core/layouts.ts';
import { speakerSetSchema, studioSchema } from '../../../main/api/schemas/studio.ts';
import { SettingsFile } from '../../../main/files/documents/settings.ts';
import { activeProfile, activeVolumeDb } from '../../../main/plan/studio/active.ts';
import { placeOnRoom } from '../../../main/plan/studio/placement.ts';
import { routeOf } from '../../../main/plan/studio/route.ts';
import { repatched, withLayout, withSpeakers } from '../../../main/plan/studio/set-edits.ts';
import { layoutOfSet, routeOfSet, speakerSetOf, withRoute } from '../../../main/plan/studio/speaker-set.ts';
import { hasLostDestination, restoredStudio } from '../../../main/plan/studio/undo.ts';
import { tempHome, writeInto } from '../../support/documents.ts';
import { STUDIO_A } from '../../support/studio.ts';

function gainsOf(channel, programme, room) {
  const [from, to] = [programme, room].map(parseLayout);
  const column = from.speakers.findIndex(({ name }) => name === channel);
  const gains = placeOnRoom(from, to).matrix.map((row, index) => [to.speakers[index].name, +row[column].toFixed(3)]);
  return Object.fromEntries(gains.filter(([, gain]) => gain !== 0));
}

test.for([
  ['Ls', '5.1', '7.1.4', { Ls: 1 }],
  ['Ls', 'L+R+Ls@112+Rs@-112', '7.1.4', { Ls: 1 }],
  ['Lb', '7.1', '5.1', { Ls: 1 }],
  ['C', '5.1', '2.0', { L: +Math.SQRT1_2.toFixed(3), R: +Math.SQRT1_2.toFixed(3) }],
  ['Ltf', '7.1.4', '5.1', { L: +Math.SQRT1_2.toFixed(3) }],
  ['LFE', '5.1', '2.0', {}],
  ['LFE', '5.1', 'L+R+LFE+LFE2', { LFE: 0.5, LFE2: 0.5 }],
  ['L', '2.0', 'Left@28+Right@-28', { Left: 1 }],
  // The tangent law, 20° from L and 40° from Ls: sin 40° to sin 20°.
  ['X', 'L+R+X@50', '7.1', { L: 0.883, Ls: 0.47 }],
  ['Ltm', '9.1.6', '7.1.4', { Ltf: +Math.SQRT1_2.toFixed(3), Ltb: +Math.SQRT1_2.toFixed(3) }],
])('%s of %s plays in a %s room on %j', ([channel, programme, room, gains]) => {
  expect(gainsOf(channel, programme, room)).toEqual(gains);
});

test('every channel of every layout is heard in every room, 3 dB down for each fold, and every move is told', () => {
  for (const programme of STANDARD_LAYOUTS) {
    for (const room of STANDARD_LAYOUTS.filter(({ speakers }) => speakers.length > 1)) {
      const { matrix, changes } = placeOnRoom(programme, room);
      for (const [column, channel] of programme.speakers.entries()) {
        const where = `${channel.name} of ${programme.name} in ${room.name}`;
        const own = room.speakers.findIndex(({ name }) => name === channel.name);
        const gain = Math.hypot(...matrix.map((row) => row[column]));
        // Down to ear level, and then from two sides into one surround.
        const isFoldedTwice = room.name === 'lcrs' && /^[LR]tb$/.test(channel.name);
        if (own >= 0) expect([matrix[own][column], gain], where).toEqual([1, 1]);
        else if (isFoldedTwice) expect(gain, where).toBeCloseTo(0.5, 3);
        else if (!isLfe(channel)) expect(gain > 0.7 && gain < 1.001, where).toBe(true);
        expect(
          changes.some((change) => change.startsWith(`${channel.name} `)),
          where,
        ).toBe(own < 0);
      }
    }
  }
});

test('whatever is added, removed or repatched, a set stays valid and the other speakers keep their outputs', () => {
  const edit = fc.tuple(fc.constantFrom(...STANDARD_LAYOUTS), fc.nat(), fc.integer({ min: 1, max: 20 }));
  const outputsOf = ({ speakers }) => Object.fromEntries(speakers.map(({ name, output }) => [name, output]));
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 5 }), (edits) => {
      let set = speakerSetSchema.parse(STUDIO_A);
      for (const [layout, pick, output] of edits) {
        const resized = withSpeakers(set, layout.speakers, { hostApi: 'ALSA', outputs: 16 });
        expect(resized.speakers.filter(({ name }) => name in outputsOf(set))).toEqual(
          layout.speakers.flatMap(({ name }) => set.speakers.filter((speaker) => speaker.name === name)),
        );
        const column = pick % layout.speakers.length;
        set = speakerSetSchema.parse(withRoute(resized, repatched(routeOfSet(resized), column, output)));
        const left = resized.speakers[column].output;
        expect(set.route).toBeNull();
        expect(set.speakers.map((speaker) => speaker.output)).toEqual(
          resized.speakers.map((was, index) => (index === column ? output : was.output === output ? left : was.output)),
        );
      }
    }),
    { seed: 14, numRuns: 100 },
  );
});

test('a room at standard angles takes those of its new layout, and one with its own angles keeps them', () => {
  const device = { hostApi: 'ALSA', outputs: 16 };
  const standard = speakerSetOf('Room', parseLayout('7.1'), routeOf([0, 1, 2, 3, 4, 5, 6, 7]));
  const smaller = withLayout(standard, parseLayout('5.1'), device);
  expect(layoutOfSet(smaller).name).toBe('5.1');
  expect(smaller.speakers[4]).toMatchObject({ name: 'Ls', azimuthDeg: 110, output: 7 });
  const measured = { ...standard, speakers: standard.speakers.with(6, { ...standard.speakers[6], azimuthDeg: 100 }) };
  expect(withLayout(measured, parseLayout('5.1'), device).speakers[4].azimuthDeg).toBe(100);
});

describe('the routes of version 1 settings', () => {
  const CARD = 'Core Audio/Scarlett';
  const SURROUND = routeOf([8, 9, 2, 3, 4, 5]);
  async function migrated(output) {
    writeInto(join(tempHome(), 'settings.json'), JSON.stringify({ format: 'periphon-settings', version: 1, output }));
    const settings = await SettingsFile.load();
    await settings.update({});
    const { current, problem } = await SettingsFile.load();
    expect([problem, current]).toEqual([null, settings.current]);
    expect(current.output.routes).toEqual(output.routes);
    return current.studio;
  }

  test('become one chosen set where they agree, and give the headphones the outputs of stereo', async () => {
    const studio = await migrated({ deviceId: CARD, routes: { [CARD]: { '2.0': routeOf([8, 9]), 5.1: SURROUND } } });
    expect(studio.speakerSets).toMatchObject([{ id: studio.speakerSetId, name: '5.1 on Scarlett', deviceId: CARD }]);
    expect(studio.speakerSets[0].speakers.map(({ name, output }) => name + output).join()).toBe(
      'L9,R10,C3,LFE4,Ls5,Rs6',
    );
    expect(studio.headphoneProfiles).toMatchObject([{ deviceId: CARD, route: routeOf([8, 9]) }]);
  });

  test('become a set each where they differ, gains and all, and none is chosen', async () => {
    const summed = [[0.5, -0.5]];
    const routes = { [CARD]: { '2.0': summed, 5.1: SURROUND, nonsense: [[1]] }, null: { '2.0': routeOf([1, 0]) } };
    const studio = await migrated({ deviceId: CARD, routes });
    expect(studio.speakerSetId).toBeNull();
    expect(studio.speakerSets.map(routeOfSet)).toEqual([SURROUND, summed, routeOf([1, 0])]);
  });
});

describe('an undo', () => {
  const onSets = (ids, speakerSetId) =>
    studioSchema.parse({ speakerSets: [...ids].map((id) => ({ ...STUDIO_A, id })), speakerSetId });
  const VOLUMES_DB = { a: 0, b: -20, c: -30 };
  const onProfiles = (ids, headphoneProfileId) =>
    studioSchema.parse({
      listenOn: 'headphones',
      headphoneProfiles: [...ids].map((id) => ({ id, name: id, volumeDb: VOLUMES_DB[id] })),
      headphoneProfileId,
    });

  test.for([
    ['of a copy goes back to the original', onSets('abc', 'c'), onSets('ab', 'b'), 'b', false],
    ['of an edit leaves the choice', onSets('ab', 'a'), onSets('ab', 'b'), 'a', false],
    ['of an edit chooses no set by itself', onSets('ab', null), onSets('ab', 'b'), null, false],
    ['of the first edit goes back to no set', onSets('a', 'a'), onSets('', null), null, false],
    ['that is redone chooses the set again', onSets('', null), onSets('a', 'a'), 'a', false],
    ['of a deletion brings the room back', onSets('a', 'b'), onSets('ab', 'b'), 'b', false],
    ['that deletes the room again stops the sound', onSets('ab', 'b'), onSets('a', 'b'), 'b', true],
  ])('%s', ([, now, step, chosenId, stops]) => {
    const restored = restoredStudio(now, step);
    expect([restored.speakerSetId, hasLostDestination(now, restored)]).toEqual([chosenId, stops]);
  });

  test('of a new profile goes back to the one before, and no louder', () => {
    const restored = restoredStudio(onProfiles('abc', 'c'), onProfiles('ab', 'b'));
    expect([activeProfile(restored).id, activeVolumeDb(restored)]).toEqual(['b', -30]);
  });

  test('of a deleted profile brings it back in use, as its deletion stopped the sound', () => {
    const [before, deleted] = [onProfiles('ab', 'b'), onProfiles('a', 'b')];
    expect(hasLostDestination(before, deleted)).toBe(true);
    expect(activeProfile(restoredStudio(deleted, before)).id).toBe('b');
  });
});
