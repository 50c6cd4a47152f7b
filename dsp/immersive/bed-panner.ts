/** Routes a bed's channels (ADM's DirectSpeakers): by label, by a standard downmix, or else panned at their position. */
import type { Direction } from './geometry.ts';
import { vectorAt, vectorOf } from './geometry.ts';
import type { ObjectPanner } from './object-panner.ts';
import { layerOf } from './room-positions.ts';
import { type BedBlock, POINT_OBJECT } from './scene.ts';

/**
 * Where a channel of a standard layout goes when its own speaker is missing (ITU-R BS.2127): the first choice whose
 * speakers all exist. A choice is its speakers on the same side, each with its share of the power after a colon.
 */
const DOWNMIXES: Readonly<Record<string, readonly string[]>> = {
  M000: ['M+030:1/2 M-030:1/2'],
  M060: ['M030:1/2 M090:1/2', 'M030:2/3 M110:1/3', 'M030'],
  M090: ['M030:1/2 M110:1/2', 'M030:1/2'],
  M110: ['M135', 'M030:1/2'],
  M135: ['M110', 'M030:1/2'],
  M180: ['M+135:1/2 M-135:1/2', 'M+110:1/2 M-110:1/2', 'M+030:1/4 M-030:1/4'],
  U030: ['U045', 'M030'],
  U045: ['U030', 'M030'],
  U090: ['U030:1/2 U110:1/2', 'U045:1/2 U135:1/2', 'M090', 'U030:1/2 M110:1/2', 'M030:1/2 M110:1/2', 'M030:1/2'],
  U110: ['U135', 'M110', 'M135', 'M030:1/2'],
  U135: ['U110', 'M135', 'M110', 'M030:1/2'],
};
/** Tools disagree on where the surrounds of a 5.1 bed stand in the room, so they go by name where they can. */
const ALIASES = new Map([
  ['RC_Ls', 'M+110'],
  ['RC_Rs', 'M-110'],
]);
const LAYER_ELEVATIONS_DEG: Readonly<Record<string, number>> = { B: -30, M: 0, U: 30, UH: 45, T: 90 };

/** The name that ITU-R BS.2051 gives a speaker in this direction. */
export function labelOf(speaker: Direction): string {
  const deg = Math.round(speaker.azimuthDeg);
  const layer = speaker.elevationDeg > 70 ? 'T' : 'BMU'[layerOf(speaker) + 1];
  return `${layer}${deg < 0 ? '-' : '+'}${String(Math.abs(deg)).padStart(3, '0')}`;
}

export function directionOfLabel(label: string): Direction | null {
  const [, layer, deg] = /^(B|M|U|UH|T)([+-]\d{3})$/.exec(label) ?? [];
  return layer ? { azimuthDeg: Number(deg), elevationDeg: LAYER_ELEVATIONS_DEG[layer] } : null;
}

/** Writes the gains of a channel that is no LFE. `speakers` leave out any LFE. */
export function panBed(
  block: BedBlock,
  isStandard: boolean,
  speakers: readonly Direction[],
  panner: ObjectPanner,
  gains: Float64Array,
): void {
  const labels = speakers.map(labelOf);
  const route = (choice: string, side: string): boolean => {
    const parts = choice.split(' ').map((part) => {
      const [name, over = 1, under = 1] = part.split(/[:/]/);
      return { speaker: labels.indexOf(name.replace(/^(\w)(?=\d)/, `$1${side}`)), gain: Math.sqrt(+over / +under) };
    });
    if (parts.some(({ speaker }) => speaker < 0)) return false;
    for (const { speaker, gain } of parts) gains[speaker] = gain;
    return true;
  };
  gains.fill(0);
  // A label leaves the elevation open, so of several speakers with one label the position decides.
  const own = block.labels.map((label) => ALIASES.get(label) ?? label).find((label) => labels.includes(label));
  if (own && labels.indexOf(own) === labels.lastIndexOf(own)) {
    gains[labels.indexOf(own)] = 1;
    return;
  }
  const [, layer, side, deg] = (isStandard && /^([MU])([+-])(\d{3})$/.exec(block.labels[0])) || [];
  if (layer && DOWNMIXES[layer + deg]?.some((choice) => route(choice, side))) return;
  const named = block.labels.map(directionOfLabel).find(Boolean);
  const position = block.position ?? (named ? vectorOf(named) : vectorAt(0, 0));
  if (block.isCartesian) panner.pan(position, { ...POINT_OBJECT, isCartesian: true }, gains);
  else panner.panPoint(position, gains);
}
