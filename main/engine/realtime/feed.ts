import type { Rows } from './ring.ts';

/** A source as a stream of numbered frames. The numbers run on evenly, whatever seeks and loops do. */
export interface Feed {
  readonly firstFrame: number;
  /** The frame after the last, once it is known. */
  readonly endFrame: number | null;
  /** How far past the frame being played it can be read. */
  readonly leadFrames: number;
  /** The same audio, later by enough to give this lead. Only a live input needs it. */
  withLead?(leadFrames: number): Feed;
  /** Called before each block, with the frame after it. False if the audio has not arrived. */
  prepare(frame: number): boolean;
  read(frame: number, rows: Rows, frames: number, firstChannel?: number): void;
  /** Only a mix has these, since it runs chains of its own. */
  readonly tailFrames?: number;
  readUnprocessed?(frame: number, rows: Rows, frames: number): void;
  finishCrossfades?(): void;
  /** Which frame of the source a frame of the stream is. */
  sourceFrameAt(frame: number): number;
  dispose(): void;
}

/** Decoded audio, and the frame of the source at which it starts. */
export interface Chunk {
  readonly position: number;
  readonly rows: Float32Array[];
  /** Where it falls in the feed, set when it is taken. */
  frame?: number;
}

/** A file's audio in playing order, which control keeps filled. */
export interface ChunkQueue {
  readonly heldFrames: number;
  readonly hasEnded: boolean;
  take(): Chunk | undefined;
}

export const CHUNK_FRAMES = 8192;

/** Never begins, so no chain runs on it: for a stopped engine, and for the speaker check. */
export const SILENT_FEED: Feed = {
  firstFrame: Number.POSITIVE_INFINITY,
  endFrame: null,
  leadFrames: Number.POSITIVE_INFINITY,
  prepare: (): boolean => true,
  read(_frame, rows, frames): void {
    for (let row = 0; row < rows.length; row++) rows[row].fill(0, 0, frames);
  },
  sourceFrameAt: (): number => 0,
  dispose: (): void => {},
};

export const isSilent = (feed: Feed): boolean => feed.firstFrame === SILENT_FEED.firstFrame;
