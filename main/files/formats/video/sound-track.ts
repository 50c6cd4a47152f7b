/** How the new sound is encoded and labelled. */
import { ambisonicOrderOf } from '../../../../dsp/core/channel-sets.ts';
import { isLfe, type Layout, layoutLabel } from '../../../../dsp/core/layouts.ts';
import { inOrder, inWavOrder, maskOf } from '../../audio/channel-order.ts';
import { formatStoredLayout } from '../../audio/metadata.ts';
import type { WriterSetup } from '../../audio/writer.ts';
import { LOSSY_CODECS } from './format.ts';
import type { VideoRequest } from './writer.ts';

export interface SoundTrack {
  /** For each channel of the track, its place in the layout. */
  readonly order: readonly number[];
  /** They describe the samples on ffmpeg's standard input. */
  readonly inputArgs: readonly string[];
  /** For the first audio stream of the output. */
  readonly outputArgs: readonly string[];
  /** The tag and the mask of a Core Audio layout, to replace those that ffmpeg writes into a MOV. */
  readonly movLayout: readonly [number, number] | null;
  /** Whether other programs can tell its speakers. */
  readonly isLabelled: boolean;
}

const ALAC_LAYOUTS = '1.0 2.0 3.0 lcrs 5.0 5.1'.split(' ');
const MAX_FLAC_CHANNELS = 8;
const [SIDE_BITS, BACK_BITS] = [0x600, 0x30];
/** Core Audio's layout tags, by their upper 16 bits. */
const [MASK_TAG, AMBIX_TAG, ATMOS_9_1_6_TAG] = [1, 190, 193];
/** ffmpeg writes a MOV's layout only for a mask, and the channels past these have no bits that it accepts. */
const MAX_MOV_MASK_CHANNELS = 18;

function losslessEncoder({ layout, pcm }: WriterSetup, container: string, mask: number, raw: string): string {
  if (container === 'mp4') return ALAC_LAYOUTS.includes(layout.name) ? 'alac' : 'flac';
  if (container === 'mov' || mask === 0) return `pcm_${raw}`;
  // Matroska has no layout of its own, so PCM would lose it. WavPack holds what FLAC cannot.
  return pcm.encoding === 'float' || layout.speakers.length > MAX_FLAC_CHANNELS ? 'wavpack' : 'flac';
}

function coreAudioTag(layout: Layout): number | null {
  if (layout.speakers.length > MAX_MOV_MASK_CHANNELS) return null;
  if (ambisonicOrderOf(layout) !== null) return AMBIX_TAG;
  return layout.name === '9.1.6' ? ATMOS_9_1_6_TAG : null;
}

export function planSoundTrack(setup: WriterSetup, { container, codec, source }: VideoRequest): SoundTrack {
  const { layout, pcm, sampleRate } = setup;
  const channels = layout.speakers.length;
  const lossy = LOSSY_CODECS[codec];
  const raw = `${pcm.encoding === 'float' ? 'f' : 's'}${8 * pcm.bytesPerSample}le`;
  let mask = maskOf(inWavOrder(layout));
  const encoder = lossy?.encoder ?? losslessEncoder(setup, container, mask, raw);
  if ((lossy?.needsBacks || encoder === 'alac') && /^5\.[01]$/.test(layout.name)) mask ^= SIDE_BITS | BACK_BITS;
  const isMovPcm = container === 'mov' && !lossy;
  const tag = isMovPcm && mask === 0 ? coreAudioTag(layout) : null;
  const isLabelled = mask !== 0 || tag !== null;
  const ownOrder = inOrder(tag === null ? 'wav' : 'atmos', layout).order;
  const order = isLabelled ? ownOrder : (setup.order ?? ownOrder);
  // Any mask makes ffmpeg leave room for the tag.
  const givenMask = tag === null ? mask : 2 ** channels - 1;
  // For 6.1 and 7.1, ffmpeg picks a tag whose order is not that of the channels. A mask has only WAV order.
  const movMask = isMovPcm && mask !== 0 && channels > 6 ? ([MASK_TAG << 16, mask] as const) : null;
  const kilobits = lossy?.kilobitsPerS(layout.speakers.filter((speaker) => !isLfe(speaker)).length);
  const tags = [
    `title=${layoutLabel(layout)}`,
    ...(source.language ? [`language=${source.language}`] : []),
    ...(isLabelled ? [] : [`PERIPHON_LAYOUT_V1=${formatStoredLayout({ layout, order })}`]),
  ];
  return {
    order,
    isLabelled,
    movLayout: tag === null ? movMask : [(tag << 16) | channels, 0],
    inputArgs: [
      ...`-f ${raw} -ar ${sampleRate} -guess_layout_max 0`.split(' '),
      ...(givenMask ? ['-ch_layout', `0x${givenMask.toString(16)}`] : ['-ac', `${channels}`]),
    ],
    outputArgs: [
      ...['-c:a:0', encoder, '-disposition:a:0', 'default'],
      ...(kilobits ? ['-b:a:0', `${kilobits}k`] : []),
      ...(encoder === 'libopus' && channels > 2 ? ['-mapping_family:a:0', '1'] : []),
      ...tags.flatMap((text) => ['-metadata:s:a:0', text]),
    ],
  };
}
