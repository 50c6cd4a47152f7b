import type { WindowPlace } from '../files/documents/formats.ts';

type Area = Omit<WindowPlace, 'isMaximized'>;

const DEFAULT_SIZE = { width: 1440, height: 900 };
export const MIN_SIZE = { width: 1100, height: 700 };

function overlap(a: Area, b: Area): number {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return Math.max(0, width) * Math.max(0, height);
}

/** Where the window was, moved wholly onto a screen that is still there; or else the middle of the first screen. */
export function placeWindow(last: Area | null, screens: readonly Area[]): Area {
  const home =
    last && [...screens].sort((a, b) => overlap(last, b) - overlap(last, a)).find((s) => overlap(last, s) > 0);
  const screen = home ?? screens[0];
  const width = Math.min((last ?? DEFAULT_SIZE).width, screen.width);
  const height = Math.min((last ?? DEFAULT_SIZE).height, screen.height);
  const within = (wanted: number | undefined, start: number, room: number): number =>
    wanted === undefined ? start + Math.round(room / 2) : Math.min(Math.max(wanted, start), start + room);
  return {
    x: within(home ? last?.x : undefined, screen.x, screen.width - width),
    y: within(home ? last?.y : undefined, screen.y, screen.height - height),
    width,
    height,
  };
}
