/** Responses of one length, direction by direction, the left ear and then the right. */
export interface HrirSet {
  readonly frames: number;
  readonly samples: Float32Array;
}

/**
 * An HRTF set, ready to be interpolated. It is plain data. Every response has its onset at
 * `leadFrames`, so that neighbours add without comb filtering, and its time of arrival is kept beside it.
 */
export interface Hrtf {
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
  /** The interaural time difference (ITD) of a source at the side. In other directions it is about this times y. */
  readonly maxItdS: number;
  /** The gain in the upper bass, negative for an HRTF of inverted polarity. */
  readonly bassGain: number;
  readonly early: HrirSet;
  /** The reverberation of responses that were measured in a room (BRIRs). It is silent until `LATE_START_S` after the onset. */
  readonly late: HrirSet | null;
}

export const LATE_START_S = 0.015;
/** `maxItdS` of an average head. */
export const USUAL_MAX_ITD_S = 0.00062;

export function hasItd(hrtf: Hrtf): boolean {
  return Math.abs(hrtf.maxItdS) > USUAL_MAX_ITD_S / 4;
}

/** 1 until `from`, and then half a cosine down to 0 at `to`. */
export function fadeOut(frame: number, from: number, to: number): number {
  return frame <= from ? 1 : frame >= to ? 0 : 0.5 + 0.5 * Math.cos((Math.PI * (frame - from)) / (to - from));
}
