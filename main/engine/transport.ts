/** Whether sound is wanted, and from where. */
import type { ChainPlan } from '../../dsp/core/plan.ts';
import type { Playback } from '../api/schemas/engine.ts';
import type { Source } from '../api/schemas/sources.ts';
import type { Ending } from './player.ts';
import { followsSource } from './signal/program.ts';
import type { SourceFormat } from './sources/feed.ts';
import type { Loop } from './sources/read-ahead.ts';

export type Mode = 'stopped' | 'playing' | 'checking';

/** A shorter loop would be a buzz, and could not be read as fast as it plays. */
const SHORTEST_LOOP_S = 0.02;

const placeOf = (source: Source | null | undefined): string | undefined =>
  source?.kind === 'file' ? source.path : source?.kind;

export class Transport {
  mode: Mode = 'stopped';
  /** Of what is being heard, or would be. */
  positionS = 0;
  /** How much longer it may play. */
  allowanceS: number = Number.POSITIVE_INFINITY;
  /** Counts seeks. Those up to `doneSeeks` are in the audio. */
  seeks = 0;
  private doneSeeks = 0;
  /** Until then, the audio being heard is from before the last seek. */
  private staleUntilMs = 0;

  get hasSeekToDo(): boolean {
    return this.seeks !== this.doneSeeks;
  }

  seek(positionS: number): void {
    this.positionS = positionS;
    this.seeks++;
  }

  /** Another recording starts from its beginning. */
  changeSource(before: Source | null | undefined, after: Source | null): void {
    if (placeOf(before) !== placeOf(after)) this.seek(0);
  }

  seekDone(seeks: number, heardInS: number): void {
    this.doneSeeks = seeks;
    this.staleUntilMs = performance.now() + 1000 * heardInS;
  }

  /** Follows the audio, except that it never jumps back to before a seek. */
  heard(positionS: number): void {
    if (!this.hasSeekToDo && performance.now() >= this.staleUntilMs) this.positionS = positionS;
  }

  /** The sound has stopped at `reachedS`. `restartS` is where a loop that cannot be spliced begins again. */
  ended(ending: Ending, reachedS: number | null, playedS: number, restartS: number | null): void {
    this.allowanceS -= playedS;
    if (ending === 'timeUp' && this.mode === 'playing') this.mode = 'stopped';
    if (this.hasSeekToDo) return;
    this.positionS = ending === 'sourceEnded' ? (restartS ?? 0) : (reachedS ?? this.positionS);
    if (ending === 'sourceEnded' && (restartS === null || playedS === 0) && this.mode === 'playing')
      this.mode = 'stopped';
  }
}

/** A chain that follows a cue file cannot take a splice, so its stream ends and starts again. */
export function loopOf(
  { loop, region }: Playback,
  { sampleRate, frames }: SourceFormat,
  chain: ChainPlan,
): Loop | null {
  if (!loop) return null;
  const wanted = Math.round((region?.startS ?? 0) * sampleRate);
  const isInside = region !== null && wanted < (frames ?? Number.POSITIVE_INFINITY);
  const startFrame = isInside ? wanted : 0;
  const endS = isInside ? Math.max(region.endS, region.startS + SHORTEST_LOOP_S) : Number.POSITIVE_INFINITY;
  return { startFrame, endFrame: Math.round(endS * sampleRate), splices: !chain.stages.some(followsSource) };
}
