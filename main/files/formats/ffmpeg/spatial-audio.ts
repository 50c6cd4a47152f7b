/** The `SA3D` box, with which 360° cameras and editors mark a track of an MP4 or MOV as AmbiX. */
import { tracksLayout } from '../../../../dsp/core/channel-sets.ts';
import { storedFromAcn } from '../../audio/ambisonic-formats.ts';
import { inWavOrder, type StoredLayout } from '../../audio/channel-order.ts';

const [ORDERING_AT, NORMALISATION_AT, COUNT_AT, MAP_AT] = [6, 7, 8, 12];
const [ACN, SN3D] = [0, 0];

/** A field with a head-locked stereo pair after it has no layout of ours, so it opens as tracks. */
export function storedFromSpatialAudio(box: Buffer, channels: number): StoredLayout | null {
  if (box.length < MAP_AT + 4 * channels || box.readUInt32BE(COUNT_AT) !== channels) return null;
  if (box[ORDERING_AT] !== ACN || box[NORMALISATION_AT] !== SN3D) return null;
  // The box gives the channel of each ACN number.
  const map = Array.from({ length: channels }, (_, acn) => box.readUInt32BE(MAP_AT + 4 * acn));
  const numbers = map.map((_, channel) => map.indexOf(channel));
  return storedFromAcn(numbers) ?? (channels > 2 ? inWavOrder(tracksLayout(map.map(() => ''))) : null);
}
