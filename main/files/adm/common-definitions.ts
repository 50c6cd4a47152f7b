/** The channels that ITU-R BS.2094 predefines. Their IDs are below 1000 (hexadecimal), and no file need describe them. */
import { directionOfLabel } from '../../../dsp/immersive/bed-panner.ts';
import { vectorAt, vectorOf } from '../../../dsp/immersive/geometry.ts';
import { ACN_OF_FUMA, orderOfAcn } from '../../../dsp/immersive/harmonics.ts';
import { ALL_THE_TIME } from '../../../dsp/immersive/scene.ts';
import { type AdmElement, newElement } from './document.ts';

/** The label of each of AC_00010001 to AC_00010028. */
export const COMMON_SPEAKERS: readonly string[] = [
  'M+030 M-030 M+000 LFE M+110 M-110 M+022 M-022 M+180 M+090 M-090 T+000 U+030 U+000 U-030 U+110',
  'U+180 U-110 U+090 U-090 B+000 B+045 B-045 M+060 M-060 M+135 M-135 M+135 M-135 U+135 U-135 LFE1',
  'LFE2 U+045 U-045 M+SC M-SC M+045 M-045 UH+180',
].flatMap((line) => line.split(' '));

const SCREEN_EDGE_DEG = 25;
/** Channels up to tenth order are defined. */
const AMBISONIC_CHANNELS = 121;

export const isCommonId = (id: string): boolean => /^A[CPST]_000[1-5]0[\dA-F]{3}(_01)?$/.test(id);

function blockOf({ type }: AdmElement, number: number): AdmElement['blocks'][number] | null {
  const label = COMMON_SPEAKERS[number - 1];
  if (type === 'DirectSpeakers' && label) {
    const direction = directionOfLabel(label);
    const position = direction
      ? vectorOf(direction)
      : vectorAt(label.includes('-') ? -SCREEN_EDGE_DEG : SCREEN_EDGE_DEG, 0);
    return { ...ALL_THE_TIME, labels: [label], isLfe: label.startsWith('LFE'), isCartesian: false, position, gain: 1 };
  }
  const normalisation = ['SN3D', 'N3D', 'FuMa'][number >> 8];
  const index = (number & 0xff) - 1;
  const acn = normalisation === 'FuMa' ? ACN_OF_FUMA[index] : index;
  if (type !== 'HOA' || !normalisation || !(acn >= 0 && acn < AMBISONIC_CHANNELS)) return null;
  const order = orderOfAcn(acn);
  return { ...ALL_THE_TIME, order, degree: acn - order * order - order, normalisation, gain: 1 };
}

/** A predefined channel that is not known here has no blocks. */
export function commonChannel(id: string): AdmElement {
  const channel = newElement('audioChannelFormat', id, id);
  const block = blockOf(channel, Number.parseInt(id.slice(7), 16));
  if (block) channel.blocks.push(block);
  return channel;
}
