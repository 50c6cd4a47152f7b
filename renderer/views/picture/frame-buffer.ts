/** Keeps the frames around the playhead, and asks for more before they are needed. */
import type { PictureFrame } from '../../../main/api/schemas/picture.ts';

/** `fromS` starts a new decoding there; `null` goes on with the last. */
export type FetchFrames = (fromS: number | null, count: number) => Promise<PictureFrame[]>;

const AHEAD_S = 1;
/** Stepping back this far needs no new decoding. */
const BEHIND_S = 2;
/** Up to here, decoding on is quicker than starting again. */
const MAX_CATCH_UP_S = 3;
/** A request makes up what is missing, so that slow round trips do not leave the picture behind. */
const [MIN_BATCH_FRAMES, MAX_BATCH_FRAMES] = [5, 30];
/** Timestamps are rounded, in Matroska to a millisecond. */
const ROUNDING_S = 0.001;

export class FrameBuffer {
  private readonly frameS: number;
  private readonly fetchFrames: FetchFrames;
  private frames: PictureFrame[] = [];
  /** The frames are those from this time on. `null` before the first request. */
  private fromS: number | null = null;
  private hasEnded = false;
  private isFetching = false;

  constructor(frameS: number, fetchFrames: FetchFrames) {
    this.frameS = frameS;
    this.fetchFrames = fetchFrames;
  }

  /** The frame that shows at this time and up to `count - 1` after it, or none if it has not come yet. */
  from(timeS: number, count: number): PictureFrame[] {
    const index = this.frames.findLastIndex((frame) => frame.timeS <= timeS + ROUNDING_S);
    return index < 0 ? [] : this.frames.slice(index, index + count);
  }

  /** Whether the frame for this time is known for sure: a later one has come, or none will. */
  covers(timeS: number): boolean {
    const lastS = this.frames.at(-1)?.timeS ?? Number.NEGATIVE_INFINITY;
    return this.fromS !== null && timeS >= this.fromS && (this.hasEnded || lastS > timeS + ROUNDING_S);
  }

  /** Makes at most one request at a time. Resolves to whether it made one. */
  async fill(timeS: number): Promise<boolean> {
    if (this.isFetching || (this.covers(timeS) && this.covers(timeS + AHEAD_S))) return false;
    const lastS = this.frames.at(-1)?.timeS ?? timeS;
    const restarts = this.fromS === null || timeS < this.fromS || timeS > lastS + MAX_CATCH_UP_S;
    const missing = Math.ceil((timeS + AHEAD_S - lastS) / this.frameS);
    const count = restarts ? 2 : Math.min(MAX_BATCH_FRAMES, Math.max(MIN_BATCH_FRAMES, missing));
    this.isFetching = true;
    const fetched = await this.fetchFrames(restarts ? timeS : null, count).finally(() => {
      this.isFetching = false;
    });
    this.hasEnded = fetched.length < count;
    const frames = restarts ? fetched : [...this.frames, ...fetched];
    const first = frames.findLastIndex((frame) => frame.timeS <= timeS - BEHIND_S);
    this.frames = frames.slice(Math.max(0, first));
    if (restarts || first > 0) this.fromS = Math.min(timeS, this.frames[0]?.timeS ?? timeS);
    return true;
  }
}
