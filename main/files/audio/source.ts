import type { Layout } from '../../../dsp/core/layouts.ts';
import type { SourceInfo } from '../../api/schemas/sources.ts';

/** A recording being read, whatever its format, with its channels in WAV order. */
export interface AudioSource {
  /** `frames` and `warnings` may change as the file is read: a cut-off file ends early. */
  readonly info: SourceInfo;
  readonly layout: Layout;
  /**
   * Fills the start of `rows`, which come from an `Arena`, with up to `frames` (at most MAX_BLOCK_FRAMES).
   * Returns how many: fewer only at the end, then 0.
   */
  read(rows: readonly Float32Array[], frames: number): Promise<number>;
  /** The next read starts at exactly this frame. A pipe refuses. */
  seek(frame: number): Promise<void>;
  close(): Promise<void>;
}
