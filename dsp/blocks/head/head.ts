/** Responses of one length, direction by direction, the left ear and then the right. */
export interface ResponseSet {
  readonly frames: number;
  readonly samples: Float32Array;
}

/**
 * A head ready to be interpolated. It is plain data. Every response has its onset at
 * `leadFrames`, so that neighbours add without comb filtering, and its time of arrival is kept beside it.
 */
export interface Head {
  readonly name: string;
  readonly sampleRate: number;
  /** The file's own rate. */
  readonly measuredRate: number;
  /** x, y and z of each direction, in rising order of y. */
  readonly vectors: Float64Array;
  readonly distanceM: number;
  readonly isSpeakerSet: boolean;
  readonly leadFrames: number;
  /** For each response; the earliest is 0. */
  readonly arrivalsS: Float64Array;
  /** The time difference between the ears is about this times y. */
  readonly widthS: number;
  /** The gain in the upper bass, negative for a head of inverted polarity. */
  readonly bassGain: number;
  readonly early: ResponseSet;
  /** The reverberation of a head that was measured in a room. It is silent until `LATE_START_S` after the onset. */
  readonly late: ResponseSet | null;
}

export const LATE_START_S = 0.015;
/** A speaker that has no distance of its own is taken to be this far away. */
export const USUAL_DISTANCE_M = 2;
/** `widthS` of an average head. */
export const USUAL_WIDTH_S = 0.00062;

export function hasTimeDifference(head: Head): boolean {
  return Math.abs(head.widthS) > USUAL_WIDTH_S / 4;
}

/** 1 until `from`, and then half a cosine down to 0 at `to`. */
export function fadeOut(frame: number, from: number, to: number): number {
  return frame <= from ? 1 : frame >= to ? 0 : 0.5 + 0.5 * Math.cos((Math.PI * (frame - from)) / (to - from));
}
