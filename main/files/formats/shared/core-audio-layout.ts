/** Core Audio's AudioChannelLayout, as CAF's `chan` chunk and AIFF's `CHAN` chunk hold it. */
import { tracksLayout } from '../../../../dsp/core/channel-sets.ts';
import { storedAsAmbix, storedAsFuma, storedFromAcn, storedFromAmbisonicNames } from '../../audio/ambisonic-formats.ts';
import type { ChannelLabels } from '../../audio/channel-labels.ts';
import { inWavOrder, MASK_BITS, type StoredLayout, storedFromNames } from '../../audio/channel-order.ts';

/** The tag for a layout given as a mask, whose bits are WAV's. */
export const LAYOUT_BY_MASK = 0x10000;
const DESCRIPTION_BYTES = 20;
const [B_FORMAT_TAG, SIDES_FIRST_TAG, DISCRETE_TAG, SN3D_TAG, N3D_TAG] = [107, 128, 147, 190, 191];
/** The upper 16 bits of a label whose lower ones are a track's or an Ambisonic channel's number. */
const [DISCRETE_LABELS, SN3D_LABELS, N3D_LABELS] = [1, 2, 3];

/** The speakers of each layout tag, by its upper 16 bits. */
const TAGGED_LAYOUTS: Readonly<Record<number, string>> = {
  100: 'C',
  101: 'L R',
  102: 'L R',
  103: 'L R',
  106: 'L R',
  108: 'L R Ls Rs',
  109: 'L R Ls Rs C',
  110: 'L R Ls Rs C Cs',
  111: 'L R Ls Rs C Cs Lw Rw',
  112: 'L R Ls Rs Ltf Rtf Ltb Rtb',
  113: 'L R C',
  114: 'C L R',
  115: 'L R C Cs',
  116: 'C L R Cs',
  117: 'L R C Ls Rs',
  118: 'L R Ls Rs C',
  119: 'L C R Ls Rs',
  120: 'C L R Ls Rs',
  121: 'L R C LFE Ls Rs',
  122: 'L R Ls Rs C LFE',
  123: 'L C R Ls Rs LFE',
  124: 'C L R Ls Rs LFE',
  125: 'L R C LFE Ls Rs Cs',
  126: 'L R C LFE Ls Rs Lc Rc',
  127: 'C Lc Rc L R Ls Rs LFE',
  128: 'L R C LFE Ls Rs Lb Rb',
  129: 'L R Ls Rs C LFE Lc Rc',
  131: 'L R Cs',
  132: 'L R Ls Rs',
  133: 'L R LFE',
  134: 'L R LFE Cs',
  135: 'L R LFE Ls Rs',
  136: 'L R C LFE',
  137: 'L R C LFE Cs',
  138: 'L R Ls Rs LFE',
  139: 'L R Ls Rs C Cs',
  140: 'L R Ls Rs C Lb Rb',
  141: 'C L R Ls Rs Cs',
  142: 'C L R Ls Rs Cs LFE',
  143: 'C L R Ls Rs Lb Rb',
  144: 'C L R Ls Rs Lb Rb Cs',
  148: 'L R Ls Rs C Lc Rc',
  149: 'C LFE',
  150: 'L C R',
  151: 'L C R Cs',
  152: 'L C R LFE',
  153: 'L R Cs LFE',
  154: 'L C R Cs LFE',
  155: 'L C R Ls Rs Cs',
  156: 'L C R Ls Rs Lb Rb',
  157: 'L C R Ls Rs LFE Cs',
  158: 'L C R Ls Rs LFE Top',
  159: 'L C R Ls Rs LFE Ctf',
  160: 'L C R Ls Rs LFE Lb Rb',
  161: 'L C R Ls Rs LFE Lc Rc',
  163: 'L C R Ls Rs LFE Lw Rw',
  164: 'L C R Ls Rs LFE Ltf Rtf',
  165: 'L C R Ls Rs LFE Cs Top',
  166: 'L C R Ls Rs LFE Cs Ctf',
  167: 'L C R Ls Rs LFE Top Ctf',
  168: 'C L R LFE',
  169: 'C L R Cs LFE',
  170: 'Lc Rc L R Ls Rs',
  171: 'C L R Lb Rb Top',
  172: 'C Cs L R Lb Rb',
  173: 'Lc Rc L R Ls Rs LFE',
  174: 'C L R Lb Rb Top LFE',
  175: 'C Cs L R Lb Rb LFE',
  176: 'Lc C Rc L R Ls Rs',
  177: 'Lc C Rc L R Ls Rs LFE',
  178: 'Lc Rc L R Ls Rs Lb Rb',
  179: 'Lc C Rc L R Ls Cs Rs',
  180: 'Lc Rc L R Ls Rs Lb Rb LFE',
  181: 'Lc C Rc L R Ls Cs Rs LFE',
  182: 'C L R Ls Rs LFE Cs',
  183: 'C L R Ls Rs Lb Rb LFE',
  184: 'C L R Ls Rs LFE Ltf Rtf',
  185: 'L R Lb Rb',
  186: 'L R C Lb Rb',
  187: 'L R C LFE Lb Rb',
  188: 'L R C LFE Cs Ls Rs',
  189: 'L R C LFE Lb Rb Ls Rs',
  192: 'L R C LFE Ls Rs Lb Rb Ltf Rtf Ltb Rtb',
  193: 'L R C LFE Ls Rs Lb Rb Lw Rw Ltf Rtf Ltm Rtm Ltb Rtb',
  194: 'L R C LFE Ls Rs Ltm Rtm',
  195: 'L R C LFE Ls Rs Ltf Rtf Ltb Rtb',
  196: 'L R C LFE Ls Rs Lb Rb Ltm Rtm',
};

/** The labels past the 18 that count as a mask's bits do. */
const OTHER_LABELS: Readonly<Record<number, string>> = {
  33: 'Lb',
  34: 'Rb',
  35: 'Lw',
  36: 'Rw',
  38: 'L',
  39: 'R',
  42: 'C',
  49: 'Ltm',
  51: 'Rtm',
  52: 'Ltb',
  53: 'Ctb',
  54: 'Rtb',
  55: 'Ls',
  56: 'Rs',
  200: 'W',
  201: 'X',
  202: 'Y',
  203: 'Z',
  301: 'L',
  302: 'R',
};

const unnamedTracks = (channels: number): StoredLayout | null =>
  channels > 2 ? inWavOrder(tracksLayout(new Array(channels).fill(''))) : null;

function storedFromDescriptions(labels: readonly number[]): StoredLayout | null {
  const areAll = (group: number): boolean => labels.every((label) => label >>> 16 === group);
  const numbers = labels.map((label) => label & 0xffff);
  if (areAll(SN3D_LABELS) || areAll(N3D_LABELS)) return storedFromAcn(numbers, areAll(N3D_LABELS) ? 'N3D' : 'SN3D');
  if (areAll(DISCRETE_LABELS)) return unnamedTracks(labels.length);
  // Labels 5 and 6 are the backs, as in a mask, unless the rear pair has labels of its own.
  const sides: Record<number, string> = labels.includes(33) ? { 5: 'Ls', 6: 'Rs' } : {};
  const names = labels.map((label) => sides[label] ?? OTHER_LABELS[label] ?? MASK_BITS[label - 1] ?? '');
  return storedFromNames(names) ?? storedFromAmbisonicNames(names);
}

function storedFromTag(tag: number, channels: number): StoredLayout | null {
  if (tag === B_FORMAT_TAG) return storedAsFuma(channels);
  if (tag === SN3D_TAG || tag === N3D_TAG) return storedAsAmbix(channels, tag === N3D_TAG ? 'N3D' : 'SN3D');
  if (tag === DISCRETE_TAG) return unnamedTracks(channels);
  const names = TAGGED_LAYOUTS[tag]?.split(' ') ?? [];
  return names.length === channels ? storedFromNames(names) : null;
}

export function readCoreAudioLayout(chunk: Buffer | undefined, channels: number): ChannelLabels {
  if (!chunk || chunk.length < 12) return {};
  const tag = chunk.readUInt32BE(0);
  if (tag === LAYOUT_BY_MASK) return { mask: chunk.readUInt32BE(4) };
  if (tag !== 0) return { stated: storedFromTag(tag >>> 16, channels) };
  if (chunk.length < 12 + channels * DESCRIPTION_BYTES) return {};
  const labels = Array.from({ length: channels }, (_, index) => chunk.readUInt32BE(12 + index * DESCRIPTION_BYTES));
  return { stated: storedFromDescriptions(labels) };
}

/**
 * ffmpeg gives 7.1 a tag that has the sides first, and leaves the channels as they came, which from a WAV is with the
 * backs first. Nothing tells the two apart, so the tag is obeyed. `writer` is the file's own word on what wrote it.
 */
export function doubtfulOrderWarnings(subject: string, chunk: Buffer | undefined, writer = ''): string[] {
  if (!chunk || chunk.length < 2 || chunk.readUInt16BE(0) !== SIDES_FIRST_TAG || !/Lavf\d/.test(writer)) return [];
  return [
    `${subject} is labelled 7.1 with the sides before the backs, but ffmpeg wrote it, and does not reorder channels. If the two pairs are swapped, set the input layout to L+R+C+LFE+Lb+Rb+Ls+Rs (--input-layout).`,
  ];
}
