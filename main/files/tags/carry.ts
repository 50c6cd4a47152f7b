/** Decides what an export keeps of its source's tags, and says what it does not. */
import type { SourceMarker } from '../../api/schemas/sources.ts';
import type { AudioFile } from '../audio/open.ts';
import { readPipedTags, readTags } from './read-tags.ts';
import { addMarker, emptyTags, type Tags } from './tags.ts';

/** How an export differs from its source. */
export interface Edit {
  readonly startS: number;
  /** Infinite if the end is not known. */
  readonly endS: number;
  /** It is the whole source, at the same level and on the same speakers. */
  readonly isPlainCopy: boolean;
  /** On the source's time. One at the time of a source's marker replaces it. */
  readonly extraMarkers?: readonly SourceMarker[];
}

/** Measurements of the source's level: ReplayGain, Opus's R128 gains, Sound Check and the like. */
const LEVEL_NAMES =
  /^(REPLAYGAIN_|REPLAY GAIN|R128_|MP3GAIN_|RG_|ITUNNORM$|(ALBUM )?DYNAMIC RANGE|PEAKVALUE$|AVERAGELEVEL$)/;
/** They hold positions in the source, or checksums of its samples. */
const POSITION_NAMES = /^(CUESHEET$|LOOP_?(START|END|LENGTH)$|ACCURATERIP|CTDB)/;
/** Half a frame at the highest rate. */
const SAME_TIME_S = 1.3e-6;

export async function tagsOf({ info, isPipe, metadata }: AudioFile): Promise<Tags> {
  return isPipe ? readPipedTags(metadata.tagChunks ?? [], info.sampleRate) : readTags(info);
}

/** A marker with a length is cut to the export; a marker outside it is not part of it. */
function moveMarker({ timeS, durationS = 0, name }: SourceMarker, { startS, endS }: Edit): SourceMarker[] {
  const [from, to] = [Math.max(timeS, startS), Math.min(timeS + durationS, endS)];
  if (to - from > SAME_TIME_S) return [{ timeS: from - startS, name, durationS: to - from }];
  return timeS > startS - SAME_TIME_S && timeS < endS + SAME_TIME_S ? [{ timeS: from - startS, name }] : [];
}

export function carryTags(source: Tags, edit: Edit): Tags {
  const { isPlainCopy, extraMarkers = [] } = edit;
  const tags = { ...emptyTags(), pictures: source.pictures, leftOut: new Set(source.leftOut) };
  for (const [name, value] of source.text) {
    if (!isPlainCopy && LEVEL_NAMES.test(name)) tags.leftOut.add('ReplayGain, which no longer fits the sound');
    else if (!isPlainCopy && POSITION_NAMES.test(name))
      tags.leftOut.add(`the ${name} tag, which no longer fits the sound`);
    else tags.text.push([name, value]);
  }
  const own = source.markers.filter(
    ({ timeS }) => !extraMarkers.some((extra) => Math.abs(extra.timeS - timeS) < SAME_TIME_S),
  );
  const moved = [...own, ...extraMarkers].flatMap((marker) => moveMarker(marker, edit));
  for (const marker of moved.sort((first, second) => first.timeS - second.timeS)) addMarker(tags, marker);
  return tags;
}

export function leftOutWarnings({ leftOut }: Tags, sourceName: string): string[] {
  return leftOut.size > 0 ? [`Not carried over from "${sourceName}": ${[...leftOut].join('; ')}.`] : [];
}
