/** Layouts as text: a name such as `7.1.4`, or speakers joined by `+`, each `NAME@AZIMUTH/ELEVATION/METRES`. */
import { parseChannelSet } from './channel-sets.ts';
import { suggest, UsageError } from './errors.ts';
import { type Layout, type Speaker, STANDARD_LAYOUTS, usualSpeaker } from './layouts.ts';
import { MAX_CHANNELS } from './limits.ts';
import { parseDecimal, wrapDeg } from './units.ts';

const ALIASES = new Map([
  ['mono', '1.0'],
  ['stereo', '2.0'],
  ['lcr', '3.0'],
  ['4.0', 'quad'],
]);
const CUSTOM_HINT =
  'A custom layout lists its speakers, as in L+R+C+Side@100+High@45/30 (NAME@AZIMUTH/ELEVATION/METRES).';

function formatSpeaker({ name, azimuthDeg, elevationDeg, distanceM }: Speaker): string {
  if (distanceM !== undefined) return `${name}@${azimuthDeg}/${elevationDeg}/${distanceM}`;
  const usual = usualSpeaker(name);
  if (usual?.azimuthDeg === azimuthDeg && usual.elevationDeg === elevationDeg) return name;
  return elevationDeg === 0 ? `${name}@${azimuthDeg}` : `${name}@${azimuthDeg}/${elevationDeg}`;
}

const formatSpeakers = (speakers: readonly Speaker[]): string => speakers.map(formatSpeaker).join('+');

/** The standard layout with these speakers, or else a custom one. */
export function layoutOf(speakers: readonly Speaker[]): Layout {
  const name = formatSpeakers(speakers);
  return STANDARD_LAYOUTS.find((layout) => formatSpeakers(layout.speakers) === name) ?? { name, speakers };
}

function parseSpeaker(text: string, index: number): Speaker {
  const usual = usualSpeaker(text);
  if (usual) return usual;
  const [, name = `S${index + 1}`, place = ''] = /^(?:([A-Za-z][\w-]{0,15})@)?(.*)$/s.exec(text) ?? [];
  const numbers = place.split('/').map(parseDecimal);
  const [azimuthDeg, elevationDeg = 0, distanceM] = numbers;
  if (numbers.length > 3 || !numbers.every(Number.isFinite)) {
    throw new UsageError(`"${text}" is not a known speaker or a position. ${CUSTOM_HINT}`);
  }
  if (
    Math.abs(azimuthDeg) > 360 ||
    Math.abs(elevationDeg) > 90 ||
    (distanceM !== undefined && !(distanceM >= 0.05 && distanceM <= 50))
  ) {
    throw new UsageError(
      `Speaker "${text}" is out of range: keep azimuth within ±360°, elevation within ±90° and distance from 0.05 to 50 m.`,
    );
  }
  return { name, azimuthDeg: wrapDeg(azimuthDeg), elevationDeg, ...(distanceM === undefined ? {} : { distanceM }) };
}

export function parseLayout(text: string): Layout {
  const key = text.trim().toLowerCase();
  const standard = STANDARD_LAYOUTS.find((layout) => layout.name === (ALIASES.get(key) ?? key));
  const named = standard ?? parseChannelSet(text.trim());
  if (named) return named;
  const entries = text
    .trim()
    .replace(/([@/])\+/g, '$1')
    .split(/[+;\s]+/)
    .filter(Boolean);
  if (entries.length === 0 || (entries.length === 1 && !text.includes('@') && !usualSpeaker(entries[0]))) {
    const names = [...STANDARD_LAYOUTS.map((layout) => layout.name), 'mono', 'stereo'];
    throw new UsageError(`There is no layout "${text}". ${suggest(text, names)} ${CUSTOM_HINT}`);
  }
  if (entries.length > MAX_CHANNELS) {
    throw new UsageError(`The layout has ${entries.length} speakers, and the limit is ${MAX_CHANNELS}; remove some.`);
  }
  const speakers = entries.map(parseSpeaker);
  const twice = speakers.find((speaker, index) => speakers.findIndex((other) => other.name === speaker.name) < index);
  if (twice) throw new UsageError(`The layout has two speakers named "${twice.name}"; rename one.`);
  return layoutOf(speakers);
}

const USUAL_FOR_COUNT: Readonly<Record<number, string>> = {
  1: '1.0',
  2: '2.0',
  3: '3.0',
  4: 'quad',
  5: '5.0',
  6: '5.1',
  7: '6.1',
  8: '7.1',
  10: '5.1.4',
  12: '7.1.4',
  16: '9.1.6',
};

/** What to assume of a file that names no layout: the usual one for the count, or else an even ring. */
export function usualLayout(channelCount: number): Layout {
  if (channelCount in USUAL_FOR_COUNT) return parseLayout(USUAL_FOR_COUNT[channelCount]);
  return layoutOf(
    Array.from({ length: channelCount }, (_, index) => ({
      name: `S${index + 1}`,
      azimuthDeg: wrapDeg(Math.round((360 * index) / channelCount)),
      elevationDeg: 0,
    })),
  );
}
