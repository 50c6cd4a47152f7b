import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layoutOf, parseLayout } from '../../../../dsp/core/layout-text.ts';
import { STANDARD_LAYOUTS } from '../../../../dsp/core/layouts.ts';
import {
  addableSpeakers,
  describePlace,
  moveSpeaker,
  usualPlaceOf,
} from '../../../../renderer/views/speakers/layout-edits.ts';
import { DOME, floorPlan } from '../../../../renderer/views/speakers/projection.ts';

const { speakers } = parseLayout('5.1');
const moved = (...args) => layoutOf(moveSpeaker(speakers, ...args)).name;

test('a speaker moves alone, or with its partner', () => {
  expect(moved('Ls', { azimuthDeg: 125 }, false)).toBe('L+R+C+LFE+Ls@125+Rs');
  expect(moved('Rs', { azimuthDeg: -125, elevationDeg: 15 }, true)).toBe('L+R+C+LFE+Ls@125/15+Rs@-125/15');
  expect(moved('C', { azimuthDeg: 370 }, true)).toBe('L+R+C@10+LFE+Ls+Rs');
});

test('speakers with names of their own are paired by place', () => {
  const own = parseLayout('A@40+B@-40+D@180').speakers;
  expect(layoutOf(moveSpeaker(own, 'A', { azimuthDeg: 50 }, true)).name).toBe('A@50+B@-50+D@180');
});

test('moving a speaker back gives the standard layout again', () => {
  const there = moveSpeaker(speakers, 'Ls', { azimuthDeg: 125, elevationDeg: 40 }, true);
  expect(layoutOf(moveSpeaker(there, 'Ls', { azimuthDeg: 110, elevationDeg: 0 }, true)).name).toBe('5.1');
});

test('a reset returns a speaker to its place in its own layout, and drops distances that are all as usual', () => {
  const seven = moveSpeaker(parseLayout('7.1').speakers, 'Ls', { azimuthDeg: 100, distanceM: 3 }, true);
  const { azimuthDeg } = usualPlaceOf(seven, seven[6]);
  expect(layoutOf(moveSpeaker(seven, 'Ls', { azimuthDeg, distanceM: 2 }, true)).name).toBe('7.1');
});

test('the first distance gives every speaker the one that it was drawn at', () => {
  const distances = moveSpeaker(speakers, 'C', { distanceM: 1.6 }, true).map((speaker) => speaker.distanceM);
  expect(distances).toEqual([2, 2, 1.6, 2, 2, 2]);
});

test('any move or addition leaves a layout that reads back the same', () => {
  const figure = fc.double({ min: -1000, max: 1000, noNaN: true });
  const placement = fc.record({ azimuthDeg: figure, elevationDeg: figure, distanceM: figure }, { requiredKeys: [] });
  fc.assert(
    fc.property(
      fc.constantFrom(...STANDARD_LAYOUTS),
      fc.nat(),
      placement,
      fc.boolean(),
      (layout, pick, place, pairs) => {
        const addable = addableSpeakers(layout.speakers);
        const more = [...layout.speakers, addable[pick % addable.length]];
        const edited = layoutOf(moveSpeaker(more, more[pick % more.length].name, place, pairs));
        expect(parseLayout(edited.name).name).toBe(edited.name);
      },
    ),
    { seed: 3, numRuns: 200 },
  );
});

test('a new speaker goes in the widest gap', () => {
  expect(addableSpeakers(speakers)[0]).toEqual({ name: 'S7', azimuthDeg: 180, elevationDeg: 0 });
});

test('a wobble in a drag changes neither height nor distance, and a real pull does', () => {
  const [left] = speakers;
  const plan = floorPlan(speakers);
  expect(DOME.placementAt(left, 0.95, false)).toEqual({});
  expect(DOME.placementAt(left, 0.5, false)).toEqual({ elevationDeg: 45 });
  expect(DOME.placementAt({ ...left, elevationDeg: -10 }, 0.5, false)).toEqual({ elevationDeg: -45 });
  expect(plan.placementAt(left, plan.reachOf(left) + 0.03, false)).toEqual({});
  expect(plan.placementAt(left, plan.reachOf(left) / 2, false)).toEqual({ distanceM: 1 });
});

test('places are put in words', () => {
  expect(parseLayout('C+LFE+Rtb+X@180/-10/2.5').speakers.map(describePlace)).toEqual([
    'ahead',
    'no direction',
    '135° right, 30° up',
    'behind, 10° down, 2.5 m',
  ]);
});
