/** Decides where each decoded packet belongs, from timestamps that may be rounded, jittery or broken. */

export interface TimedPacket {
  /** Where its timestamp puts it. */
  readonly statedFrame: number;
  readonly frames: number;
}

export interface TimelineRules {
  readonly sampleRate: number;
  /** A jump in the timestamps that is smaller than this is rounding or jitter. */
  readonly minJumpS: number;
  /** A larger jump is a restart of the clock, and no time has passed. */
  readonly maxGapS: number;
  /** With a picture, sound that overlaps earlier sound is cut, so that the two stay in sync. */
  readonly cutsOverlaps: boolean;
}

/** Slow drift is corrected only when it has grown to this, since each correction can be heard. */
const MAX_DRIFT_S = 0.1;
/** Matroska's timestamps are whole milliseconds. */
const ROUNDING_S = 0.0011;

export class Timeline {
  /** The silence that has been put into gaps, and the sound that has been cut from overlaps. */
  gapFrames = 0;
  overlapFrames = 0;
  private readonly rules: TimelineRules;
  private nextFrame: number | null = null;
  private previous: TimedPacket | null = null;
  /** What is taken off every timestamp, after a restart of the clock. */
  private clockShift = 0;
  private isHeld = false;

  constructor(rules: TimelineRules) {
    this.rules = rules;
  }

  /** The first frame of `queue[0]`. The packets after it tell a jump, which lasts, from jitter, which does not. */
  place(queue: readonly TimedPacket[]): number {
    const [packet] = queue;
    const firstFrame = this.nextFrame === null ? packet.statedFrame : this.nextFrame + this.jumpAt(queue);
    this.previous = packet;
    this.nextFrame = firstFrame + packet.frames;
    return firstFrame;
  }

  private jumpAt(queue: readonly TimedPacket[]): number {
    const { sampleRate, minJumpS, maxGapS, cutsOverlaps } = this.rules;
    const previous = this.previous as TimedPacket;
    const expected = (this.nextFrame as number) + this.clockShift;
    const offset = queue[0].statedFrame - expected;
    const step = queue[0].statedFrame - previous.statedFrame;
    // At the very end, nothing follows to show that a small jump lasts.
    const isSudden = queue.length > 1 && Math.abs(step - previous.frames) > minJumpS * sampleRate;
    const tolerance = (isSudden ? minJumpS : Math.max(minJumpS, MAX_DRIFT_S)) * sampleRate;
    // Where timestamps go backwards, ffmpeg holds them until they have caught up. A long hold is no overlap to cut.
    const wasHeld = this.isHeld;
    this.isHeld = step <= 1 && (wasHeld || queue[queue.length - 1].statedFrame - queue[0].statedFrame < queue.length);
    if (Math.abs(offset) <= tolerance) return 0;
    if (wasHeld || this.isHeld || offset > maxGapS * sampleRate || (offset < 0 && !cutsOverlaps)) {
      this.clockShift += offset;
      return 0;
    }
    let lasting = Math.abs(offset);
    let frame = expected;
    for (const packet of queue) {
      lasting = Math.min(lasting, Math.sign(offset) * (packet.statedFrame - frame));
      frame += packet.frames;
    }
    if (lasting <= tolerance) return 0;
    // Lost packets are whole packets, which is more exact than their timestamps.
    const wholePackets = Math.round(lasting / previous.frames) * previous.frames;
    const size = Math.abs(lasting - wholePackets) <= ROUNDING_S * sampleRate ? wholePackets : lasting;
    if (offset > 0) this.gapFrames += size;
    else this.overlapFrames += size;
    return Math.sign(offset) * size;
  }
}
