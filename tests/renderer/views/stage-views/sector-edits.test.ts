import { expect, test } from 'vitest';
import { gripAt, turned } from '../../../../renderer/views/stage-views/sector-edits.ts';

const rear = { name: 'Rear', centreDeg: 180, widthDeg: 40 };

test('a press finds edges and bodies, across the back of the circle too', () => {
  expect([-161, 161, -175, 0].map((deg) => gripAt([rear], deg)?.edge)).toEqual([1, -1, 0, undefined]);
});

test('turning the body keeps the width, and turning an edge keeps the other edge', () => {
  expect(turned(rear, 0, 30)).toMatchObject({ centreDeg: -150, widthDeg: 40 });
  expect(turned(rear, 1, 20)).toMatchObject({ centreDeg: -170, widthDeg: 60 });
  expect(turned(rear, -1, 20)).toMatchObject({ centreDeg: -170, widthDeg: 20 });
});

test('a new sector is drawn either way round, from the narrowest to the whole circle', () => {
  const seed = { name: 'S1', centreDeg: 10, widthDeg: 0 };
  expect(turned(seed, 1, -50)).toMatchObject({ centreDeg: -15, widthDeg: 50 });
  expect([1, 500].map((turnDeg) => turned(seed, 1, turnDeg).widthDeg)).toEqual([5, 360]);
});
