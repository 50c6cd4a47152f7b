/** The two parameters that name directions: the suppressor's sectors, and the gain for each direction. */
import { UsageError } from '../../core/errors.ts';
import { layoutOf } from '../../core/layout-text.ts';
import type { Layout } from '../../core/layouts.ts';
import { MAX_CHANNELS } from '../../core/limits.ts';
import { clamp, parseDecimal, wrapDeg } from '../../core/units.ts';

export const MIN_SECTOR_WIDTH_DEG = 5;
const DIRECTION_GAIN_RANGE_DB = [-60, 12] as const;

/** The directions that one output keeps. */
export interface Sector {
  readonly name: string;
  readonly centreDeg: number;
  readonly widthDeg: number;
}

export interface DirectionGain {
  readonly azimuthDeg: number;
  readonly gainDb: number;
}

const itemsOf = (text: string): string[] => text.split(/[\s;/]+/).filter(Boolean);
const isAzimuth = (deg: number): boolean => Math.abs(deg) <= 360;

/** `CENTRE:WIDTH` or `NAME@CENTRE:WIDTH` in degrees, joined by `/`. Empty text has no sectors. */
export function parseSectors(text: string): Sector[] {
  const refuse = (reason: string): never => {
    throw new UsageError(`Stage mic-downmix, parameter sectors: ${reason}`);
  };
  const sectors = itemsOf(text).map((item, index) => {
    const [, name = `S${index + 1}`, place = ''] = /^(?:([A-Za-z][\w-]{0,15})@)?(.*)$/.exec(item) ?? [];
    const [centreDeg, widthDeg, ...rest] = place.split(':').map(parseDecimal);
    if (rest.length > 0 || !isAzimuth(centreDeg) || !(widthDeg >= MIN_SECTOR_WIDTH_DEG && widthDeg <= 360)) {
      refuse(
        `"${item}" is not a sector; write CENTRE:WIDTH in degrees, ${MIN_SECTOR_WIDTH_DEG} to 360 wide, as in 30:40/Guest@-30:40.`,
      );
    }
    return { name, centreDeg: wrapDeg(centreDeg), widthDeg };
  });
  if (sectors.length > MAX_CHANNELS) refuse(`the limit is ${MAX_CHANNELS} sectors; remove some.`);
  const twice = sectors.find(({ name }, index) => sectors.findIndex((other) => other.name === name) < index);
  if (twice) refuse(`two sectors are named "${twice.name}"; rename one.`);
  return sectors;
}

export function formatSectors(sectors: readonly Sector[]): string {
  return sectors
    .map(({ name, centreDeg, widthDeg }, index) => {
      const place = [wrapDeg(centreDeg), widthDeg].map((deg) => Number(deg.toFixed(1))).join(':');
      return name === `S${index + 1}` ? place : `${name}@${place}`;
    })
    .join('/');
}

/** A speaker at the centre of each sector. */
export function sectorLayout(sectors: readonly Sector[]): Layout {
  return layoutOf(sectors.map(({ name, centreDeg }) => ({ name, azimuthDeg: centreDeg, elevationDeg: 0 })));
}

/** 1 inside the sector, falling to 0 over `edgeDeg` outside it. */
export function sectorGain({ centreDeg, widthDeg }: Sector, edgeDeg: number, azimuthDeg: number): number {
  const outsideDeg = Math.abs(wrapDeg(azimuthDeg - centreDeg)) - widthDeg / 2;
  return (1 + Math.cos(Math.PI * clamp(outsideDeg / edgeDeg, 0, 1))) / 2;
}

/** `AZIMUTH:DB`, joined by `/`. The result is in order of azimuth. */
export function parseDirectionGains(text: string): DirectionGain[] {
  const [lowDb, highDb] = DIRECTION_GAIN_RANGE_DB;
  const points = itemsOf(text).map((item) => {
    const [azimuthDeg, gainDb, ...rest] = item.replace(/dB$/i, '').split(':').map(parseDecimal);
    if (rest.length === 0 && isAzimuth(azimuthDeg) && gainDb >= lowDb && gainDb <= highDb) {
      return { azimuthDeg: wrapDeg(azimuthDeg), gainDb };
    }
    throw new UsageError(
      `Stage mic-downmix, parameter directionGainsDb: "${item}" is not a gain for a direction; write AZIMUTH:DB, from ${lowDb} to ${highDb} dB, as in 0:3/90:0/-90:0.`,
    );
  });
  return points.sort((a, b) => a.azimuthDeg - b.azimuthDeg);
}

/** Joins the points with straight lines around the circle. */
export function directionGainDb(points: readonly DirectionGain[], azimuthDeg: number): number {
  if (points.length === 0) return 0;
  const deg = wrapDeg(azimuthDeg);
  const [first, last] = [points[0], points[points.length - 1]];
  const below = points.findLast((point) => point.azimuthDeg < deg) ?? { ...last, azimuthDeg: last.azimuthDeg - 360 };
  const above = points.find((point) => point.azimuthDeg >= deg) ?? { ...first, azimuthDeg: first.azimuthDeg + 360 };
  return (
    below.gainDb + ((above.gainDb - below.gainDb) * (deg - below.azimuthDeg)) / (above.azimuthDeg - below.azimuthDeg)
  );
}
