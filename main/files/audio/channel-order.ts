/** Between the layouts inside the program, always in WAV order, and the masks, names and orders of files. */
import { layoutOf, usualLayout } from '../../../dsp/core/layout-text.ts';
import { channelNames, type Layout, type Speaker, STANDARD_LAYOUTS, usualSpeaker } from '../../../dsp/core/layouts.ts';

export interface StoredLayout {
  readonly layout: Layout;
  /** For each channel of the file, its place in the layout, or −1 if it is not used. A place left over is silent. */
  readonly order: readonly number[];
  /** For each channel of the file, the gain that turns Ambisonics of another convention into AmbiX. */
  readonly gains?: readonly number[];
  readonly convertedFrom?: 'FuMa' | 'N3D';
  /** Set where only this many channels are labelled, and the speakers of the rest are a guess. */
  readonly labelledCount?: number;
  /** The channels were named one by one, or by Periphon, so the layout is not just a writer's default for their count. */
  readonly isNamed?: true;
}

export type ChannelOrder = 'wav' | 'film' | 'atmos';
/** The mask bits that a single pair of surrounds is given. */
export type Surrounds = 'side' | 'back';

/** The speaker of each bit of a WAVE_FORMAT_EXTENSIBLE mask. */
export const MASK_BITS: readonly string[] = 'L R C LFE Lb Rb Lc Rc Cs Ls Rs Top Ltf Ctf Rtf Ltb Ctb Rtb'.split(' ');
const [BACK_BITS, SIDE_BITS] = [0x30, 0x600];
const WAV_ORDER = [...MASK_BITS, 'Lw', 'Rw', 'Ltm', 'Rtm'];
const ORDERS: Readonly<Record<ChannelOrder, readonly string[]>> = {
  // A layout's own order is WAV order.
  wav: [],
  film: 'L Lc C Rc R Lw Rw Ls Cs Rs Lb Rb LFE Ltf Ctf Rtf Ltm Top Rtm Ltb Ctb Rtb'.split(' '),
  atmos: 'L R C LFE Ls Rs Cs Lb Rb Lw Rw Ltf Rtf Ltm Rtm Ltb Rtb'.split(' '),
};
/** What other programs call the same speakers. */
const OTHER_NAMES: Readonly<Record<string, string>> = {
  L: 'fl left',
  R: 'fr right',
  C: 'fc centre center',
  LFE: 'lf sub sw',
  Ls: 'lss sl',
  Rs: 'rss sr',
  Lb: 'lsr lrs bl lr',
  Rb: 'rsr rrs br rr',
  Cs: 's bc',
  Lc: 'flc',
  Rc: 'frc',
  Lw: 'wl',
  Rw: 'wr',
  Top: 'tc',
  Ctf: 'tfc',
  Ctb: 'tbc',
  Ltf: 'tfl lfh lvh',
  Rtf: 'tfr rfh rvh',
  Ltm: 'lts tsl',
  Rtm: 'rts tsr',
  Ltb: 'ltr tbl lrh',
  Rtb: 'rtr tbr rrh',
};

/** The words of a long name, such as `Front Left` or `Left Top Rear`, each as one letter. */
const WORD_LETTERS: Readonly<Record<string, string>> = {
  l: 'left l',
  r: 'right r',
  c: 'centre center c',
  f: 'front',
  b: 'back rear',
  s: 'side',
  u: 'surround surr sur',
  t: 'top height upper overhead ceiling',
  m: 'middle mid',
  w: 'wide',
};
/** By a long name's letters in alphabetical order, less its side. `*` is L or R. */
const SIDED_NAMES: Readonly<Record<string, string>> = {
  '*': ' f',
  '*s': 'u s su',
  '*b': 'b bu',
  '*w': 'w fw',
  '*c': 'c cf',
  '*tf': 't ft',
  '*tm': 'mt st stu tu',
  '*tb': 'bt btu',
};
const CENTRAL_NAMES: Readonly<Record<string, string>> = {
  C: 'c cf',
  Cs: 'bc cu bcu',
  Ctf: 'cft',
  Ctb: 'bct',
  Top: 'ct',
};

const keyHolding = (table: Readonly<Record<string, string>>, word: string): string | undefined =>
  Object.keys(table).find((key) => table[key].split(' ').includes(word));

function speakerOfLongName(label: string): string | undefined {
  const text = label.toLowerCase().replace(/[ ._-]+/g, '');
  if (/^(lowfreq(uency)?(effects?)?|subwoofer|lfe1)$/.test(text)) return 'LFE';
  const words =
    text.match(
      /left|right|cent(?:re|er)|front|back|rear|side|surround|surr?|top|height|upper|overhead|ceiling|middle|mid|wide|of|./g,
    ) ?? [];
  const letters = words.filter((word) => word !== 'of').map((word) => keyHolding(WORD_LETTERS, word) ?? '?');
  if (words.every((word) => word.length < 3)) return undefined;
  const sides = letters.filter((letter) => 'lr'.includes(letter));
  const rest = letters
    .filter((letter) => !sides.includes(letter))
    .sort()
    .join('');
  if (sides.length === 0) return keyHolding(CENTRAL_NAMES, rest);
  return sides.length === 1 ? keyHolding(SIDED_NAMES, rest)?.replace('*', sides[0].toUpperCase()) : undefined;
}

/** Our name for a speaker, from any of the usual ones, short or spelled out. */
export function speakerNamed(label: string): string | undefined {
  const key = label.trim().toLowerCase();
  return WAV_ORDER.find((name) => name.toLowerCase() === key) ?? keyHolding(OTHER_NAMES, key) ?? speakerOfLongName(key);
}

export function inWavOrder(layout: Layout): StoredLayout {
  return { layout, order: layout.speakers.map((_, index) => index) };
}

/** Speakers that the order does not know follow the others, as they were. Tracks are never reordered. */
export function inOrder(order: ChannelOrder, layout: Layout): StoredLayout {
  const names = layout.kind ? [] : ORDERS[order];
  const rank = (index: number): number => names.indexOf(layout.speakers[index].name) + 1 || names.length + 1;
  return { layout, order: [...inWavOrder(layout).order].sort((a, b) => rank(a) - rank(b)) };
}

/** The layout of these channels, in a file's order; `null` unless each names a different, known speaker. */
export function storedFromNames(labels: readonly string[]): StoredLayout | null {
  let names = labels.map((label) => speakerNamed(label) ?? '');
  if (names.length === 0 || names.includes('') || new Set(names).size < names.length) return null;
  if (names.length === 1) return inWavOrder(usualLayout(1));
  // One pair of surrounds is Ls and Rs, whether a file calls it the sides or the backs.
  if (!names.includes('Ls') && !names.includes('Rs')) names = names.map((name) => name.replace(/^([LR])b$/, '$1s'));
  const hasBothPairs = names.includes('Lb') && names.includes('Ls');
  // Masks have no bits for the top middle pair: 7.1.2 borrows those of the top fronts, and 5.1.2 is read either way.
  const borrowed = names.map((name) => name.replace(/^([LR])t[fm]$/, hasBothPairs ? '$1tm' : '$1tf'));
  for (const candidate of [names, borrowed]) {
    const key = [...candidate].sort().join();
    const layout = STANDARD_LAYOUTS.find((standard) => channelNames(standard).sort().join() === key);
    if (layout) return { layout, order: candidate.map((name) => channelNames(layout).indexOf(name)) };
  }
  const sorted = WAV_ORDER.filter((name) => names.includes(name));
  const place = (name: string): Speaker => {
    const usual = usualSpeaker(name) as Speaker;
    return hasBothPairs && /^[LR]s$/.test(name) ? { ...usual, azimuthDeg: 90 * Math.sign(usual.azimuthDeg) } : usual;
  };
  return { layout: layoutOf(sorted.map(place)), order: names.map((name) => sorted.indexOf(name)) };
}

/** `null` for a mask with too few speakers. Of too many, the first count, as the format prescribes. */
export function storedFromMask(mask: number, channels: number): StoredLayout | null {
  const names = MASK_BITS.filter((_, bit) => mask & (1 << bit)).slice(0, channels);
  return names.length === channels ? storedFromNames(names) : null;
}

/** The mask that reads back as exactly this layout and order, or else 0. */
export function maskOf({ layout, order }: StoredLayout, surrounds: Surrounds = 'side'): number {
  if (layout.kind) return 0;
  if (layout.name === 'quad' && order.join() === '0,1,2,3') return 0x33;
  const bits = channelNames(layout).map((name) => MASK_BITS.indexOf(name.replace(/^([LR])tm$/, '$1tf')));
  const mask = bits.reduce((sum, bit) => (bit < 0 ? sum : sum | (1 << bit)), 0);
  const withBacks = (mask & (SIDE_BITS | BACK_BITS)) === SIDE_BITS ? mask ^ SIDE_BITS ^ BACK_BITS : mask;
  const readsBack = (candidate: number): boolean => {
    const read = storedFromMask(candidate, order.length);
    return read?.layout.name === layout.name && read.order.join() === order.join();
  };
  return (surrounds === 'back' ? [withBacks, mask] : [mask]).find(readsBack) ?? 0;
}
