/** What a stage's thread is sent: first a design of that one stage, then batches, each of which it sends back. */
export interface Batch {
  readonly blockFrames: readonly number[];
  readonly input: ArrayBuffer;
  /** The findings of a stage that can be split, or else its output. */
  readonly results: ArrayBuffer;
}

/** The buffers move with the message and are not copied. */
export const buffersOf = ({ input, results }: Batch): ArrayBuffer[] => [input, results];
