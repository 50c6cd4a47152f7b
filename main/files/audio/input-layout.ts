/** The layout that a file is opened in: what it states, what is assumed of it, or what the user says. */
import { ambisonicOrderFor, tracksLayout } from '../../../dsp/core/channel-sets.ts';
import { PeriphonError, suggest, UsageError } from '../../../dsp/core/errors.ts';
import { parseLayout, usualLayout } from '../../../dsp/core/layout-text.ts';
import { channelNames, type Layout, layoutLabel, STANDARD_LAYOUTS } from '../../../dsp/core/layouts.ts';
import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import { FUMA_CHANNEL_COUNTS, storedAsAmbix, storedAsFuma } from './ambisonic-formats.ts';
import { type ChannelOrder, inOrder, inWavOrder, type StoredLayout, storedFromNames } from './channel-order.ts';
import type { StreamHeader } from './decoder.ts';

export interface ChosenLayout extends StoredLayout {
  readonly isAssumed: boolean;
  readonly warnings: readonly string[];
  /** Where the channels are tracks: the name of each, picked or not. */
  readonly trackNames?: readonly string[];
}

/** The channels that are in use, before a layout is put on them. */
interface Channels {
  readonly subject: string;
  readonly names: readonly string[];
  readonly stored: StoredLayout | null;
}

const ASSUMED_ADVICE = 'is assumed; if that is wrong, set the input layout (--input-layout).';
const KEYWORDS = ['ambix', 'fuma', 'tracks', 'atmos', 'film'];
/** Dolby's beds and speaker layouts, where they differ from the usual layout for the count. */
const ATMOS_FOR_COUNT: Readonly<Record<number, string>> = { 10: '7.1.2', 14: '9.1.4' };

export const isAssumedLayoutWarning = (warning: string): boolean => warning.endsWith(ASSUMED_ADVICE);

const counted = (channels: number): string => `${channels} channel${channels === 1 ? '' : 's'}`;

function checkSpeakerCount({ subject, names }: Channels): void {
  if (names.length <= MAX_CHANNELS) return;
  throw new PeriphonError(
    `${subject} has ${names.length} channels, and the limit is 1 to ${MAX_CHANNELS} speakers; split it, or set the input layout to ambix or tracks (--input-layout).`,
  );
}

function ambisonic(keyword: string, { subject, names, stored }: Channels): StoredLayout {
  const isFuma = keyword === 'fuma';
  if (!isFuma && stored?.layout.kind === 'ambisonic' && !stored.convertedFrom) return stored;
  const found = isFuma ? storedAsFuma(names.length) : storedAsAmbix(names.length);
  if (found) return found;
  const counts = isFuma ? `FuMa has ${FUMA_CHANNEL_COUNTS.join(', ')}` : 'AmbiX has 4, 9, 16, 25, 36, 49 or 64';
  throw new UsageError(`${subject} has ${counted(names.length)}, but ${counts}; choose another input layout.`);
}

function parseNamedLayout(name: string): Layout {
  try {
    return parseLayout(name);
  } catch (error) {
    if (!(error instanceof UsageError && error.message.startsWith('There is no layout'))) throw error;
    const choices = [...STANDARD_LAYOUTS.map((layout) => layout.name), 'mono', 'stereo', ...KEYWORDS];
    const hint = 'A custom layout lists its speakers, as in L+R+C+Side@100+High@45/30.';
    throw new UsageError(`There is no layout "${name}". ${suggest(name, choices)} ${hint}`);
  }
}

/**
 * Applies `--input-layout`. A layout's name relabels the channels once the format's own order is undone.
 * `NAME:film`, `NAME:atmos` or a list of speakers gives the order in the file itself.
 */
function overrideLayout(text: string, channels: Channels): StoredLayout {
  const { subject, names, stored } = channels;
  const keyword = text.trim().toLowerCase();
  if (keyword === 'tracks') return inWavOrder(tracksLayout(names));
  if (keyword === 'ambix' || keyword === 'fuma') return ambisonic(keyword, channels);
  const [, name, suffix] = /^(.*?)(?:(?:^|[:\s(-]+)(film|atmos)\)?)?$/is.exec(text.trim()) as RegExpExecArray;
  const order = suffix?.toLowerCase() as ChannelOrder | undefined;
  const own = stored?.layout.kind ? null : stored;
  if (order && name === '') {
    checkSpeakerCount(channels);
    const dolbys = order === 'atmos' ? (own?.layout.name ?? ATMOS_FOR_COUNT[names.length]) : undefined;
    return inOrder(order, dolbys ? parseLayout(dolbys) : usualLayout(names.length));
  }
  const layout = parseNamedLayout(name);
  if (layout.speakers.length !== names.length) {
    const example = names.length > MAX_CHANNELS ? 'tracks' : layoutLabel(usualLayout(names.length));
    throw new UsageError(
      `${subject} has ${counted(names.length)}, but the input layout ${text} has ${layout.speakers.length}; choose one that fits, such as ${example.replace(/^custom.*/, 'tracks')}.`,
    );
  }
  if (order) return inOrder(order, layout);
  if (layout.kind || name.includes('@')) return inWavOrder(layout);
  if (!/[+;\s]/.test(name)) return own && !own.labelledCount ? { layout, order: own.order } : inWavOrder(layout);
  return storedFromNames(channelNames(layout)) ?? inWavOrder(layout);
}

/** AmbiX has no header of its own, so its files tend to say so in their names. */
function ambisonicsByName(fileName: string, count: number): StoredLayout | null {
  if (/ambi-?x|(?<![a-z])acn(?![a-z])|sn3d/i.test(fileName)) return storedAsAmbix(count);
  return /(?<![a-z])fuma(?![a-z])|\.amb$/i.test(fileName) ? storedAsFuma(count) : null;
}

/**
 * FLAC, Vorbis and ffmpeg give any four channels a speaker layout without being asked, so the file's name outranks it.
 * A name that also gives speakers belongs to a decoded file.
 */
function overruledByName(stored: StoredLayout | null, fileName: string): StoredLayout | null {
  if (!stored || stored.isNamed || stored.layout.kind || ambisonicOrderFor(stored.order.length) === null) return null;
  return /quad|lcrs|decoded|\d\.\d/i.test(fileName) ? null : ambisonicsByName(fileName, stored.order.length);
}

/** For a file that labels nothing. */
function assumedLayout(channels: Channels, fileName: string, format: string): StoredLayout {
  const count = channels.names.length;
  // The AmbiX specification's own basic format is a CAF with no layout.
  const isBasicFormat = format.startsWith('CAF') && count !== 16;
  const ambisonics = ambisonicsByName(fileName, count) ?? (isBasicFormat ? storedAsAmbix(count) : null);
  if (ambisonics) return ambisonics;
  checkSpeakerCount(channels);
  // Our own 9.1.6 files always carry their layout, and no other program uses our order.
  return inOrder(count === 16 ? 'atmos' : 'wav', usualLayout(count));
}

/** `overruled` is the layout that the file states, where its name outranks that. */
function describeGuess(
  subject: string,
  { layout, order, labelledCount, convertedFrom }: StoredLayout,
  overruled?: Layout,
): string {
  const names = order.map((place) => layout.speakers[place].name).join(' ');
  const inDolbys = !labelledCount && layout.name === '9.1.6' ? " in Dolby's order" : '';
  const guess = layout.kind ? (convertedFrom ?? layoutLabel(layout)) : `${layoutLabel(layout)}${inDolbys} (${names})`;
  if (overruled) return `${subject} is labelled ${layoutLabel(overruled)}, but by its name ${guess} ${ASSUMED_ADVICE}`;
  const fault = labelledCount ? `labels only ${labelledCount} of its ${order.length} channels` : 'names no layout';
  return `${subject} ${fault}, so ${guess} ${ASSUMED_ADVICE}`;
}

const listTracks = (names: readonly string[]): string =>
  names.map((name, index) => `${index + 1} ${name}`.trim()).join(', ');

/** From 0. */
function parsePicks(text: string, { subject, names }: Channels): number[] {
  const picks = text.split(/[+,]/).map((part) => (/^\s*\d+\s*$/.test(part) ? Number(part) - 1 : -1));
  if (picks.every((pick, index) => pick >= 0 && pick < names.length && picks.indexOf(pick) === index)) return picks;
  throw new UsageError(
    `${subject} has no track "${text}"; choose from ${listTracks(names)}, or join different ones, as in 1+2.`,
  );
}

/** One picked track is mono and two are stereo. More stay tracks until they are given a layout. */
function pickTracks(text: string, all: Channels, inputLayout: string | null): StoredLayout {
  const picks = parsePicks(text, all);
  const names = picks.map((pick) => all.names[pick]);
  const picked = inputLayout
    ? overrideLayout(inputLayout, { subject: `The choice of tracks of ${all.subject}`, names, stored: null })
    : inWavOrder(picks.length <= 2 ? usualLayout(picks.length) : tracksLayout(names));
  const spread = (values: readonly number[]): number[] => all.names.map((_, at) => values[picks.indexOf(at)] ?? -1);
  return { ...picked, order: spread(picked.order), gains: picked.gains && spread(picked.gains) };
}

const saysTracks = (inputLayout?: string | null): boolean => /^\s*tracks\s*$/i.test(inputLayout ?? '');

/** Whether `--track` picks among this stream's channels, as it does in a recorder's poly file. */
export function picksChannels(header: StreamHeader, inputLayout?: string | null): boolean {
  return header.stored?.layout.kind === 'tracks' || saysTracks(inputLayout);
}

export interface LayoutRequest {
  readonly subject: string;
  readonly fileName: string;
  readonly inputLayout?: string | null;
  /** As `--track`, where it picks among the channels of one stream. */
  readonly picks?: string | null;
}

export function chooseLayout(header: StreamHeader, request: LayoutRequest): ChosenLayout {
  const { subject, fileName, inputLayout, picks } = request;
  const { stored } = header;
  const names = Array.from({ length: header.channels }, (_, index) => header.metadata.trackNames?.[index] ?? '');
  const channels = { subject, names, stored };
  const isOwn = !picks && !inputLayout;
  const byName = isOwn ? overruledByName(stored, fileName) : null;
  let chosen: StoredLayout;
  if (picks) chosen = pickTracks(picks, channels, saysTracks(inputLayout) ? null : (inputLayout ?? null));
  else
    chosen = inputLayout
      ? overrideLayout(inputLayout, channels)
      : (byName ?? stored ?? assumedLayout(channels, fileName, header.format));
  // Mono and stereo files seldom name a layout, and need none.
  const isAssumed = isOwn && (stored ? byName !== null || stored.labelledCount !== undefined : names.length > 2);
  const warnings = isAssumed ? [describeGuess(subject, chosen, byName ? stored?.layout : undefined)] : [];
  if (chosen.convertedFrom) warnings.push(`${subject} is ${chosen.convertedFrom}, which was converted to AmbiX.`);
  if (isOwn && chosen.layout.kind === 'tracks') {
    warnings.push(
      `${subject} holds ${names.length} tracks, not speakers (${listTracks(names)}), and all are used; pick some (--track), or set the input layout (--input-layout).`,
    );
  }
  return { ...chosen, isAssumed, warnings, ...(picksChannels(header, inputLayout) ? { trackNames: names } : {}) };
}

/** `--input-layout` for a live input. Without `count`, the text must say how many channels there are. */
export function liveLayout(text: string, count?: number): StoredLayout {
  const keyword = text.trim().toLowerCase();
  if (keyword === 'fuma') throw new UsageError('A live input cannot be FuMa; set the microphone to AmbiX.');
  if (count === undefined && keyword !== 'ambix' && KEYWORDS.includes(keyword))
    throw new UsageError(`The input layout ${text} does not say how many channels there are; add --input-channels.`);
  const name = text.trim().replace(/:(film|atmos)$/i, '');
  const names = new Array(count ?? (keyword === 'ambix' ? 4 : parseNamedLayout(name).speakers.length)).fill('');
  return overrideLayout(text, { subject: 'The live input', names, stored: null });
}
