/** Decides a file's layout from everything that labels its channels: masks, track names and iXML functions. */
import { tracksLayout } from '../../../dsp/core/channel-sets.ts';
import { layoutOf, usualLayout } from '../../../dsp/core/layout-text.ts';
import { channelNames, isElevated, type Speaker, STANDARD_LAYOUTS } from '../../../dsp/core/layouts.ts';
import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import { storedFromAmbisonicNames } from './ambisonic-formats.ts';
import {
  inOrder,
  inWavOrder,
  MASK_BITS,
  type StoredLayout,
  speakerNamed,
  storedFromMask,
  storedFromNames,
} from './channel-order.ts';

export interface ChannelLabels {
  /** The container's own statement of the layout, where it is not a mask. */
  readonly stated?: StoredLayout | null;
  readonly mask?: number;
  /** What Periphon recorded when it wrote the file. */
  readonly own?: StoredLayout | null;
  /** One for each channel, in the file's order, and empty where a channel has none. */
  readonly names?: readonly string[];
  readonly functions?: readonly string[];
}

/** Words that only a location recording has in its track names. */
const RECORDER_WORDS = /(?:^|[^a-z])(?:boom|lav|lavalier|plant|iso|radio|wireless)(?![a-z])/i;
/** Steinberg's names for the top fronts and top backs. */
const NUENDO_HEIGHTS: Readonly<Record<string, string>> = { tl: 'Ltf', tr: 'Rtf', trl: 'Ltb', trr: 'Rtb', tc: 'Top' };

/** `Mix_L`, `Mix_R` and `Mix_C` name speakers as well as `L`, `R` and `C` do. */
function withoutSharedStem(labels: readonly string[]): string[] {
  const stems = [...(labels[0] ?? '').matchAll(/[ ._-]/g)].map(({ index }) => labels[0].slice(0, index + 1));
  const stem = stems.findLast((candidate) => labels.every((label) => label.startsWith(candidate))) ?? '';
  return labels.map((label) => label.slice(stem.length));
}

export function storedFromTrackNames(labels: readonly string[]): StoredLayout | null {
  const read = (names: readonly string[]): StoredLayout | null =>
    storedFromAmbisonicNames(names) ?? storedFromNames(names);
  return read(labels) ?? read(withoutSharedStem(labels));
}

/** Nuendo writes a speaker, a dash and the arrangement: `Ls-5.1`, `Sl-GENERIC`, `ACN0-FOA`. */
function storedFromFunctions(functions: readonly string[]): StoredLayout | null {
  const labels = functions.map((text) => text.split('-')[0].trim());
  const hasSides = labels.some((label) => /^s[lr]$/i.test(label));
  // Beside Sl and Sr, Steinberg's Ls and Rs are the backs.
  const names = labels.map((label) =>
    Object.hasOwn(NUENDO_HEIGHTS, label.toLowerCase())
      ? NUENDO_HEIGHTS[label.toLowerCase()]
      : label.replace(/^([LR])s$/, hasSides ? '$1b' : '$&'),
  );
  return storedFromTrackNames(names);
}

/** Masks have no bits for wides, so 9.1.4 and 9.1.6 borrow those of the pair beside the centre. */
function withWides(names: readonly string[]): readonly string[] {
  const isNinePointOne = ['Lc', 'Lb', 'Ls'].every((name) => names.includes(name)) && !names.includes('Lw');
  return isNinePointOne ? names.map((name) => name.replace(/^([LR])c$/, '$1w')) : names;
}

function renamingWides(stored: StoredLayout | null): StoredLayout | null {
  if (!stored || stored.layout.kind) return stored;
  const names = stored.order.map((place) => stored.layout.speakers[place]?.name ?? '');
  return withWides(names) === names ? stored : storedFromNames(withWides(names));
}

/**
 * A mask with fewer bits than the file has channels labels the first ones. A writer leaves out the speakers that it
 * has no bits for, so the rest are taken as heights and wides where that makes a standard layout.
 */
function storedFromPartialMask(mask: number, channels: number): StoredLayout | null {
  const bits = withWides(MASK_BITS.filter((_, bit) => mask & (1 << bit)));
  const labelled = bits.length > 1 && channels <= MAX_CHANNELS ? storedFromNames(bits) : null;
  if (!labelled) return null;
  const names = labelled.order.map((place) => labelled.layout.speakers[place].name);
  const completions = STANDARD_LAYOUTS.filter(
    (layout) => layout.speakers.length === channels && names.every((name) => channelNames(layout).includes(name)),
  ).map((layout) => {
    const speakers = inOrder('atmos', layout).order.map((place) => layout.speakers[place]);
    return speakers.filter(({ name }) => !names.includes(name));
  });
  const lacksBit = (speaker: Speaker): boolean => isElevated(speaker) || /^[LR]w$/.test(speaker.name);
  const rest = completions.find((speakers) => speakers.every(lacksBit));
  const usual = channelNames(usualLayout(channels));
  // A stereo mask on a surround file says nothing that the usual layout does not.
  if (!rest && names.every((name, index) => name === usual[index])) return null;
  const added = rest ?? completions[0];
  const stored = added && storedFromNames([...names, ...added.map(({ name }) => name)]);
  if (stored) return { ...stored, labelledCount: names.length };
  const others = Array.from({ length: channels - names.length }, (_, index) => ({
    name: `S${names.length + index + 1}`,
    azimuthDeg: 0,
    elevationDeg: 0,
  }));
  const layout = layoutOf([...labelled.layout.speakers, ...others]);
  const order = inWavOrder(layout).order.map((place) => labelled.order[place] ?? place);
  return { layout, order, labelledCount: names.length };
}

function storedAsTracks(names: readonly string[], hasLayout: boolean): StoredLayout | null {
  const isRecorders = names.some((name) => RECORDER_WORDS.test(name));
  const isPair = withoutSharedStem(names).map(speakerNamed).join() === 'L,R';
  // Some recorders write a mask whatever they record, and two channels are stereo unless their names say otherwise.
  const isTracks = names.length > 2 && !hasLayout ? names.some(Boolean) : names.length > 1 && isRecorders && !isPair;
  return isTracks ? inWavOrder(tracksLayout(names)) : null;
}

/** `null` where nothing labels the channels. */
export function storedFromLabels(channels: number, labels: ChannelLabels): StoredLayout | null {
  const { mask = 0, own, names = [], functions = [] } = labels;
  const stated = labels.stated ?? storedFromMask(mask, channels);
  if (own) return { ...(stated ?? own), isNamed: true };
  const named = storedFromFunctions(functions) ?? storedFromTrackNames(names);
  // Writers give four channels a quad mask without being asked, but never name them ACN0 to ACN3 by accident.
  if (named?.layout.kind && !stated?.layout.kind) return named;
  if (named) return { ...(renamingWides(stated ?? named) ?? named), isNamed: true };
  const masked = renamingWides(stated) ?? storedFromPartialMask(mask, channels);
  return (stated?.layout.kind ? null : storedAsTracks(names, masked !== null)) ?? masked;
}
