/**
 * The render plan: the one statement of what is to be rendered. Playback, export, the command line and the window all
 * make it here, from the user's request and from what was found in the files, and take every problem from it.
 */
import { PeriphonError, UsageError } from '../../dsp/core/errors.ts';
import { parseLayout } from '../../dsp/core/layout-text.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import type { Region } from '../api/schemas/common.ts';
import type { SourceInfo } from '../api/schemas/sources.ts';
import { type FileIdentity, identityKey } from './file-identity.ts';
import { checkStemCount, type MixPlan, planMix, type StemSettings } from './mix.ts';
import { checkOutput, type OutputPlan, type OutputRequest, planOutput } from './output.ts';
import { type ProcessingPlan, planProcessing, type SignalFormat } from './processing.ts';
import { checkVideo } from './video-output.ts';

/** One source on the plan's timeline. */
export interface Track {
  /** For people. */
  readonly name: string;
  readonly format: SignalFormat;
  /** Every file that is read for it: several for a multi-mono set, and none for a live input. */
  readonly files: readonly FileIdentity[];
  /** Its time reference. */
  readonly startTimeS?: number;
  /** Tracks that have this are mixed. Without it there is one track, which goes straight to the chain. */
  readonly stem?: StemSettings;
  readonly hasPicture?: boolean;
  /** ADM or Ambisonics, whose format depends on what it is decoded to. */
  readonly isImmersive?: boolean;
}

export interface RenderRequest {
  /** In place of a source that would not open, the reason. */
  readonly tracks: readonly (Track | { readonly error: string })[];
  readonly chain: readonly StageSpec[];
  /** Of the files that the chain names. Only a caller that caches designs needs them. */
  readonly stageFiles?: readonly FileIdentity[];
  /** The stretch to render; by default, all. */
  readonly region?: Region | null;
  /** Left out for playback. */
  readonly output?: OutputRequest;
}

export interface Problem {
  readonly part: 'source' | 'stem' | 'chain' | 'output';
  /** A place in the chain. */
  readonly stageIndex: number | null;
  /** With the cause and the fix. */
  readonly message: string;
  /** The request is wrong whatever the files hold. The command line exits with 2. */
  readonly isUsageError: boolean;
}

export interface RenderPlan {
  readonly tracks: readonly Track[];
  readonly mix: MixPlan | null;
  /** A stage with a problem is passed by, so that the rest can still be heard. */
  readonly processing: ProcessingPlan;
  /** The time origin: the frame of the sources at which the result begins. */
  readonly startFrame: number;
  /** Infinite for the end of the sources. */
  readonly endFrame: number;
  readonly output: OutputPlan | null;
  readonly problems: readonly Problem[];
}

/** What the chain and the speaker check are set up for while there is no source. */
export const NO_SOURCE_FORMAT: SignalFormat = { sampleRate: 48_000, layout: parseLayout('2.0'), frames: null };

export function trackOf({
  name,
  sampleRate,
  layout,
  frames,
  files,
  startTimeS,
  picture,
  immersive,
}: SourceInfo): Track {
  const format = { sampleRate, layout: parseLayout(layout), frames };
  return {
    name,
    format,
    files,
    startTimeS,
    ...(picture && { hasPicture: true }),
    ...(immersive && { isImmersive: true }),
  };
}

function problemOf(part: Problem['part'], error: Error | null, stageIndex: number | null = null): Problem[] {
  return error ? [{ part, stageIndex, message: error.message, isUsageError: error instanceof UsageError }] : [];
}

function checkRegion(subject: string, { frames }: SignalFormat, startFrame: number): PeriphonError | null {
  if (startFrame === 0 || startFrame < (frames ?? Number.POSITIVE_INFINITY)) return null;
  return new PeriphonError(`The region starts after the end of ${subject}; move it, or export the whole file.`);
}

function stemProblems(mix: MixPlan | null): Problem[] {
  return (mix?.stems ?? []).flatMap(({ track, processing }) =>
    processing.stages
      .flatMap(({ problem }) => problemOf('stem', problem))
      .map((problem) => ({ ...problem, message: `In the chain of "${track.name}": ${problem.message}` })),
  );
}

export function planRender(request: RenderRequest): RenderPlan {
  const { chain, region, stageFiles = [] } = request;
  const tracks = request.tracks.filter((track): track is Track => !('error' in track));
  const mix = tracks[0]?.stem ? planMix(tracks, stageFiles) : null;
  const format = mix?.format ?? tracks[0]?.format ?? NO_SOURCE_FORMAT;
  const inputKey = identityKey(tracks.flatMap((track) => track.files));
  const processing = planProcessing(chain, { format, inputKey, files: stageFiles });
  const endFrame = Math.round((region?.endS ?? Number.POSITIVE_INFINITY) * format.sampleRate);
  const output = request.output ? planOutput(request.output, processing) : null;
  // A mix is laid back to its picture, which is copied as it is.
  const pictureStem = output?.format.writes.isVideo ? mix?.stems.find(({ track }) => track.hasPicture) : undefined;
  const startFrame = pictureStem?.startFrame ?? Math.round((region?.startS ?? 0) * format.sampleRate);
  const problems = [
    ...request.tracks.flatMap((track) => problemOf('source', 'error' in track ? new PeriphonError(track.error) : null)),
    ...problemOf('source', checkStemCount(request.tracks.length)),
    ...stemProblems(mix),
    ...processing.stages.flatMap(({ index, problem }) => problemOf('chain', problem, index)),
    ...problemOf('source', checkRegion(mix ? 'the mix' : `"${tracks[0]?.name}"`, format, startFrame)),
    ...problemOf('output', output && checkVideo(output, tracks, Boolean(region))),
    ...problemOf('output', output && checkOutput(output, processing)),
  ];
  return Object.freeze({ tracks, mix, processing, startFrame, endFrame, output, problems });
}

/** For work that must not start unless the whole plan is sound. */
export function throwFirstProblem({ problems: [problem] }: RenderPlan): void {
  if (problem) throw new (problem.isUsageError ? UsageError : PeriphonError)(problem.message);
}
