/** An HRTF set as its file gives it. Responses run direction by direction, the left ear and then the right. */
export interface MeasuredHrtf {
  readonly name: string;
  readonly sampleRate: number;
  /** The length of each response. */
  readonly frames: number;
  readonly responses: Float32Array;
  /** For each response, a delay that its samples leave out. */
  readonly delayFrames: Float32Array;
  /** For each direction x, y and z in metres: ahead, to the left and up. */
  readonly positionsM: Float64Array;
  /** The directions are the speakers of one installation, not samples of the sphere. */
  readonly isSpeakerSet: boolean;
}
