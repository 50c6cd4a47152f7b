/**
 * The transport, as a state machine with no device and no clock.
 *
 *   stopped ── play, check ──▶ starting ── cued ──▶ running
 *      ▲                        ▲   │                  │
 *      │                  closed│   └─ pause, restart ─┤
 *      └────── closed ──────── stopping ◀──────────────┘
 *
 * `mode` is what the user wants. It decides where `stopping` leads, so a command is never lost during a fade.
 */
import type { Ending } from '../realtime/audio-loop.ts';

export type Mode = 'stopped' | 'playing' | 'checking';

export interface Transport {
  readonly phase: 'stopped' | 'starting' | 'running' | 'stopping';
  readonly mode: Mode;
  /** Of what is being heard, or would be. */
  readonly positionS: number;
  /** How much longer it may play. */
  readonly remainingS: number;
  /** Counts the times that playing began, to tell a stream that is fading out from the next one. */
  readonly playCount: number;
  /** Counts seeks. Those up to `cuedSeekCount` are in the audio. */
  readonly seekCount: number;
  readonly cuedSeekCount: number;
  /** Until then, the audio being heard is from before the last seek. */
  readonly staleUntilMs: number;
}

/** What a stream that played the source has done. */
export interface Played {
  readonly playCount: number;
  readonly ending: Ending;
  readonly playedS: number;
  /** `null` if it made no audio. */
  readonly reachedS: number | null;
  /** Where a loop that cannot be spliced begins again. */
  readonly loopStartS: number | null;
}

export type TransportEvent =
  | { readonly kind: 'play'; readonly limitS: number | null }
  | { readonly kind: 'pause' }
  | { readonly kind: 'checkSpeakers'; readonly running: boolean }
  | { readonly kind: 'seek'; readonly positionS: number }
  /** The stream has ended by itself, or no longer fits the source, the device or the route. */
  | { readonly kind: 'restart' }
  /** The source did not open. */
  | { readonly kind: 'noSource' }
  /** The stream now has the audio for this seek, which will be heard at `heardAtMs`. */
  | { readonly kind: 'cued'; readonly seekCount: number; readonly heardAtMs: number }
  | { readonly kind: 'heard'; readonly positionS: number; readonly nowMs: number }
  | { readonly kind: 'closed'; readonly played: Played | null };

export const STOPPED: Transport = {
  phase: 'stopped',
  mode: 'stopped',
  positionS: 0,
  remainingS: Number.POSITIVE_INFINITY,
  playCount: 0,
  seekCount: 0,
  cuedSeekCount: 0,
  staleUntilMs: 0,
};

export const hasPendingSeek = (state: Transport): boolean => state.seekCount !== state.cuedSeekCount;

function changeMode(state: Transport, mode: Mode): Transport {
  if (mode === state.mode) return state;
  return { ...state, mode, phase: state.phase === 'stopped' ? 'starting' : 'stopping' };
}

function afterPlaying(state: Transport, played: Played): Transport {
  const { ending, playedS, reachedS, loopStartS } = played;
  const isCurrent = state.mode === 'playing' && played.playCount === state.playCount;
  const hasReachedEnd = ending === 'sourceEnded' && !hasPendingSeek(state);
  // A loop that played nothing would start again for ever.
  const isOver = ending === 'timeUp' || (hasReachedEnd && (loopStartS === null || playedS === 0));
  const resumeS = hasPendingSeek(state) ? state.positionS : (reachedS ?? state.positionS);
  return {
    ...state,
    mode: isCurrent && isOver ? 'stopped' : state.mode,
    positionS: hasReachedEnd ? (loopStartS ?? 0) : resumeS,
    remainingS: isCurrent ? state.remainingS - playedS : state.remainingS,
  };
}

export function nextTransport(state: Transport, event: TransportEvent): Transport {
  switch (event.kind) {
    case 'play': {
      if (state.mode === 'playing') return state;
      const remainingS = event.limitS ?? Number.POSITIVE_INFINITY;
      return { ...changeMode(state, 'playing'), remainingS, playCount: state.playCount + 1 };
    }
    case 'pause':
      return changeMode(state, 'stopped');
    case 'checkSpeakers':
      if (event.running) return changeMode(state, 'checking');
      return state.mode === 'checking' ? changeMode(state, 'stopped') : state;
    case 'seek':
      return { ...state, positionS: event.positionS, seekCount: state.seekCount + 1 };
    case 'restart':
      return state.phase === 'stopped' ? state : { ...state, phase: 'stopping' };
    case 'noSource':
      return state.phase === 'starting' && state.mode === 'playing'
        ? { ...state, phase: 'stopped', mode: 'stopped' }
        : state;
    case 'cued': {
      if (state.phase !== 'starting' && state.phase !== 'running') return state;
      return { ...state, phase: 'running', cuedSeekCount: event.seekCount, staleUntilMs: event.heardAtMs };
    }
    case 'heard':
      // The position follows the audio, but never jumps back to before a seek.
      return hasPendingSeek(state) || event.nowMs < state.staleUntilMs
        ? state
        : { ...state, positionS: event.positionS };
    case 'closed': {
      if (state.phase !== 'stopping') return state;
      const next = event.played ? afterPlaying(state, event.played) : state;
      return { ...next, phase: next.mode === 'stopped' ? 'stopped' : 'starting' };
    }
  }
}
