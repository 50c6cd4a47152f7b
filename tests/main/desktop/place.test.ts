import fc from 'fast-check';
import { expect, test } from 'vitest';
import { placeWindow } from '../../../main/desktop/place.ts';

const LAPTOP = { x: 0, y: 25, width: 1366, height: 743 };
const MONITOR = { x: 1366, y: 0, width: 2560, height: 1440 };

test('the window starts in the middle, and returns to where it was while that screen is there', () => {
  const last = { x: 1500, y: 100, width: 1200, height: 800 };
  expect(placeWindow(null, [MONITOR])).toEqual({ x: 1926, y: 270, width: 1440, height: 900 });
  expect(placeWindow(last, [LAPTOP, MONITOR])).toEqual(last);
  expect(placeWindow(last, [LAPTOP])).toEqual({ x: 83, y: 25, width: 1200, height: 743 });
});

test('wherever the window was, it opens wholly on one screen', () => {
  const [place, size] = [fc.integer({ min: -5000, max: 5000 }), fc.integer({ min: 1, max: 5000 })];
  const holds = (screen, { x, y, width, height }) =>
    x >= screen.x && y >= screen.y && x + width <= screen.x + screen.width && y + height <= screen.y + screen.height;
  const property = fc.property(fc.record({ x: place, y: place, width: size, height: size }), (last) =>
    [LAPTOP, MONITOR].some((screen) => holds(screen, placeWindow(last, [LAPTOP, MONITOR]))),
  );
  fc.assert(property, { seed: 8 });
});
