/** Between the layouts inside the program, always in WAV order, and the masks, names and orders of files. */
import { UsageError } from '../../../dsp/core/errors.ts';
import { layoutOf, parseLayout, usualLayout } from '../../../dsp/core/layout-text.ts';
import { channelNames, type Layout, type Speaker, STANDARD_LAYOUTS, usualSpeaker } from '../../../dsp/core/layouts.ts';

export interface StoredLayout {
  readonly layout: Layout;
  /** For each channel of the file, its place in the layout. */
  readonly order: readonly number[];
}

/** The speaker of each bit of a WAVE_FORMAT_EXTENSIBLE mask. */
export const MASK_BITS: readonly string[] = 'L R C LFE Lb Rb Lc Rc Cs Ls Rs Top Ltf Ctf Rtf Ltb Ctb Rtb'.split(' ');
const WAV_ORDER = [...MASK_BITS, 'Lw', 'Rw', 'Ltm', 'Rtm'];
const FILM_ORDER = 'L Lc C Rc R Lw Rw Ls Cs Rs Lb Rb LFE Ltf Ctf Rtf Ltm Top Rtm Ltb Ctb Rtb'.split(' ');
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
  Ltf: 'tfl lfh',
  Rtf: 'tfr rfh',
  Ltm: 'lts tsl',
  Rtm: 'rts tsr',
  Ltb: 'ltr tbl lrh',
  Rtb: 'rtr tbr rrh',
};

/** Our name for a speaker, from any of the usual ones. */
export function speakerNamed(label: string): string | undefined {
  const key = label.trim().toLowerCase();
  return WAV_ORDER.find((name) => name.toLowerCase() === key || OTHER_NAMES[name]?.split(' ').includes(key));
}

export function inWavOrder(layout: Layout): StoredLayout {
  return { layout, order: layout.speakers.map((_, index) => index) };
}

/** Speakers that film order does not know follow the others, as they were. */
export function inFilmOrder(layout: Layout): StoredLayout {
  const rank = (index: number): number => FILM_ORDER.indexOf(layout.speakers[index].name) + 1 || FILM_ORDER.length + 1;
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
export function maskOf({ layout, order }: StoredLayout): number {
  if (layout.name === 'quad' && order.join() === '0,1,2,3') return 0x33;
  const bits = channelNames(layout).map((name) => MASK_BITS.indexOf(name.replace(/^([LR])tm$/, '$1tf')));
  const mask = bits.reduce((sum, bit) => (bit < 0 ? sum : sum | (1 << bit)), 0);
  const read = storedFromMask(mask, order.length);
  return read?.layout.name === layout.name && read.order.join() === order.join() ? mask : 0;
}

/**
 * Applies `--input-layout`. A layout's name relabels the channels once the format's own order is undone.
 * `NAME:film`, or a list of speakers, gives the order in the file itself.
 */
export function overrideLayout(text: string, found: StoredLayout, subject: string): StoredLayout {
  const channels = found.order.length;
  const [, name, film] = /^(.*?)(?:(?:^|[:\s(-]+)(film)\)?)?$/is.exec(text.trim()) as RegExpExecArray;
  const layout = film && name === '' ? usualLayout(channels) : parseLayout(name);
  if (layout.speakers.length !== channels) {
    throw new UsageError(
      `${subject} has ${channels} channel${channels === 1 ? '' : 's'}, but the input layout ${text} has ${layout.speakers.length}; choose one that fits, such as ${usualLayout(channels).name}.`,
    );
  }
  if (film) return inFilmOrder(layout);
  if (name.includes('@')) return inWavOrder(layout);
  if (!/[+;\s]/.test(name)) return { layout, order: found.order };
  return storedFromNames(channelNames(layout)) ?? inWavOrder(layout);
}
