import type { AudioFile } from '../files/audio/open.ts';
import { carryTags, tagsOf } from '../files/tags/carry.ts';
import { readMarkers } from '../files/tags/read-tags.ts';
import { emptyTags, type Tags } from '../files/tags/tags.ts';
import { type MarkedStem, markersOfStems } from '../plan/stem-markers.ts';
import type { Programme } from '../render/programme.ts';
import type { RenderJob } from './job.ts';

/** Whether the source's ReplayGain still holds. Where a peak might lower the file, that is known too late. */
function isPlainCopy({ options, region, openOptions, set }: RenderJob, programme: Programme): boolean {
  const keepsLevel = options.loudnessLufs === null && options.truePeakDbtp === null && !programme.canPassFullScale;
  return keepsLevel && !set && !region && !options.split && Object.values(openOptions).every((value) => value == null);
}

function endOf({ info, isPipe }: AudioFile): number {
  return info.frames === null || isPipe ? Number.POSITIVE_INFINITY : info.frames / info.sampleRate;
}

/** A mix has no tags of its own, but keeps its stems' markers. */
async function tagsOfMix({ stems = [], options }: RenderJob, { stemSources = [] }: AudioFile): Promise<Tags> {
  const marked: MarkedStem[] = [];
  for (const [index, { source, startS }] of stemSources.entries()) {
    const ofFile = options.stripTags || source.isPipe ? [] : await readMarkers(source.info);
    marked.push({ startS, markers: [...ofFile, ...(stems[index].markers ?? [])] });
  }
  return { ...emptyTags(), markers: markersOfStems(marked) };
}

async function tagsOfSource(job: RenderJob, source: AudioFile): Promise<Tags> {
  if (job.stems) return tagsOfMix(job, source);
  return job.options.stripTags ? emptyTags() : tagsOf(source);
}

/** The tags, cover art and markers that a job writes. */
export async function exportTags(job: RenderJob, programme: Programme): Promise<Tags> {
  const { source, startFrame } = programme;
  // ffmpeg copies a video's own tags and chapters.
  if (programme.output.format.writes.isVideo)
    return { ...emptyTags(), leftOut: new Set(job.markers?.length ? ["the project's markers"] : []) };
  return carryTags(await tagsOfSource(job, source), {
    startS: startFrame / source.info.sampleRate,
    endS: Math.min(job.region?.endS ?? Number.POSITIVE_INFINITY, endOf(source)),
    isPlainCopy: isPlainCopy(job, programme),
    extraMarkers: job.markers,
  });
}
