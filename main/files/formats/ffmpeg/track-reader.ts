/** One audio track, as packets that know their place in time. */
import { PeriphonError } from '../../../../dsp/core/errors.ts';
import { checkAudioLimits, MAX_BLOCK_FRAMES } from '../../../../dsp/core/limits.ts';
import { Arena } from '../../../../dsp/kernels/arena.ts';
import { FLOAT32_PCM, PcmCodec } from '../../../../dsp/kernels/pcm.ts';
import type { DecodedPacket, PacketReader } from '../shared/packet-decoder.ts';
import { type Decoding, startDecoding } from './decoding.ts';
import { findShapes, formatChangeWarning, widestShape } from './format-changes.ts';
import type { AudioShape } from './layouts.ts';
import type { NutPacket } from './nut.ts';
import { isBroadcast, type Probe, type ProbedStream } from './probe.ts';
import { type TimedPacket, Timeline, type TimelineRules } from './timeline.ts';

/** Up to here a seek decodes from the start, which is exact in every container. Past it, that would take too long. */
const EXACT_SEEK_S = 120;
const PRE_ROLL_S = 2;
/** More than any encoder's padding, and enough packets to tell a gap from jitter. */
const LOOK_AHEAD_FRAMES = 12_288;
const MAX_PADDING_FRAMES = 8192;
/** These store timestamps. For a bare stream, ffmpeg only counts. */
const TIMED_CONTAINERS = /^(matroska|mov|mpegts|mpeg|mxf|flv|avi|asf|nut|wtv|dv)$/;
/** A broadcast's clock may restart anywhere. ffmpeg and players draw the line at ten seconds. */
const MAX_BROADCAST_GAP_S = 10;

function rulesFor(probe: Probe, { codec }: ProbedStream, sampleRate: number): TimelineRules {
  const isTimed = TIMED_CONTAINERS.test(probe.container) || probe.picture !== null;
  // The timestamps of these wander by up to a packet.
  const isJittery = /^(vorbis|wma\w+|cook)$/.test(codec) || /^(asf|avi)$/.test(probe.container);
  const jitterS = isJittery ? 0.1 : 0.004;
  return {
    sampleRate,
    minJumpS: isTimed ? jitterS : Number.POSITIVE_INFINITY,
    maxGapS: isBroadcast(probe) ? MAX_BROADCAST_GAP_S : (probe.durationS ?? 3600),
    cutsOverlaps: probe.picture !== null,
  };
}

export interface OpenedTrack {
  readonly probe: Probe;
  readonly stream: ProbedStream;
  readonly shape: AudioShape;
  /** Set where the track changes its format, and ffmpeg converts all of it to this one. */
  readonly forced: AudioShape | null;
  readonly decoding: Decoding;
  readonly first: NutPacket;
  readonly warnings: Set<string>;
}

/** Starts to decode a track. The caller hands the result to a `TrackReader`, or stops its decoding. */
export async function openTrack(probe: Probe, stream: ProbedStream): Promise<OpenedTrack> {
  let decoding = startDecoding(probe, stream, null, null);
  try {
    const initial = await decoding.shape();
    const shapes = initial ? await findShapes(probe, stream, initial) : [];
    const forced = shapes.length > 1 ? widestShape(shapes) : null;
    if (forced) {
      await decoding.stop();
      decoding = startDecoding(probe, stream, forced, null);
    }
    const shape = forced ?? initial;
    const first = await decoding.next();
    if (!shape || !first) {
      const complaint = await decoding.complaint();
      throw new PeriphonError(
        complaint === null
          ? `"${probe.path}" holds no audio; check that it was written completely.`
          : `"${probe.path}" is damaged, or this ffmpeg cannot decode its sound (${stream.codec}: ${complaint}); check that it is the right file.`,
      );
    }
    checkAudioLimits(`"${probe.path}"`, shape.sampleRate, shape.labels.length);
    const warnings = new Set(forced ? [formatChangeWarning(probe.path, shapes, forced)] : []);
    return { probe, stream, shape, forced, decoding, first, warnings };
  } catch (error) {
    await decoding.stop();
    throw error;
  }
}

/** Both are timestamps of the file. */
export interface TrackSpan {
  /** Of the source's first frame. */
  readonly originS: number;
  /** Where the encoder's padding starts, if the file says. */
  readonly endS?: number;
}

export class TrackReader implements PacketReader {
  private readonly track: OpenedTrack;
  private readonly span: TrackSpan;
  private readonly arena = new Arena();
  private readonly codec: PcmCodec;
  private readonly bytes: Uint8Array;
  private readonly rows: readonly Float32Array[];
  private decoding: Decoding;
  private timeline: Timeline;
  private queue: (TimedPacket & { readonly bytes: Buffer })[] = [];
  private queuedFrames = 0;
  private hasEnded = false;
  private isFromStart = true;
  /** What is left of the packet being delivered, and where that belongs. */
  private rest: Buffer = Buffer.alloc(0);
  private restFrame = 0;

  constructor(track: OpenedTrack, span: TrackSpan) {
    const channels = track.shape.labels.length;
    this.track = track;
    this.span = span;
    this.codec = new PcmCodec(this.arena, FLOAT32_PCM, channels);
    this.bytes = this.arena.bytes(MAX_BLOCK_FRAMES * this.codec.frameBytes);
    this.rows = this.arena.planes(channels).rows;
    this.decoding = track.decoding;
    this.timeline = new Timeline(rulesFor(track.probe, track.stream, track.shape.sampleRate));
    this.enqueue(track.first);
  }

  async next(): Promise<DecodedPacket | null> {
    if (this.rest.length === 0 && !(await this.takePacket())) return null;
    const length = this.rest.copy(this.bytes);
    const frames = length / this.codec.frameBytes;
    this.codec.decode(this.bytes.byteOffset, this.rows, frames);
    this.rest = this.rest.subarray(length);
    this.restFrame += frames;
    return { firstFrame: this.restFrame - frames, frames, rows: this.rows };
  }

  async rewindTo(frame: number): Promise<void> {
    const { probe, stream, shape, forced } = this.track;
    await this.decoding.stop();
    const targetS = frame / shape.sampleRate;
    this.isFromStart = targetS <= EXACT_SEEK_S;
    if (this.isFromStart) this.decoding = startDecoding(probe, stream, forced, null);
    else {
      const seekS = this.span.originS + targetS - PRE_ROLL_S;
      this.decoding = startDecoding(probe, stream, forced, seekS);
      // A long track that was not scanned may have another format here, which must not reach our rows as it is.
      const found = await this.decoding.shape();
      if (found && (found.layout !== shape.layout || found.sampleRate !== shape.sampleRate)) {
        await this.decoding.stop();
        this.decoding = startDecoding(probe, stream, shape, seekS);
      }
    }
    this.timeline = new Timeline(rulesFor(probe, stream, shape.sampleRate));
    this.queue = [];
    this.queuedFrames = 0;
    this.hasEnded = false;
    this.rest = Buffer.alloc(0);
  }

  async close(): Promise<void> {
    await this.decoding.stop();
    this.arena.dispose();
  }

  private frameAt(timeS: number): number {
    return Math.round((timeS - this.span.originS) * this.track.shape.sampleRate);
  }

  private enqueue({ timeS, bytes }: NutPacket): void {
    const frames = Math.floor(bytes.length / this.codec.frameBytes);
    if (frames > 0) this.queue.push({ statedFrame: this.frameAt(timeS), frames, bytes });
    this.queuedFrames += frames;
  }

  private async takePacket(): Promise<boolean> {
    while (!this.hasEnded && this.queuedFrames - (this.queue[0]?.frames ?? 0) < LOOK_AHEAD_FRAMES) {
      const packet = await this.decoding.next();
      if (packet) this.enqueue(packet);
      else this.hasEnded = true;
    }
    const [packet] = this.queue;
    let frames = 0;
    if (packet) {
      this.restFrame = this.timeline.place(this.queue);
      const { endS = Number.POSITIVE_INFINITY } = this.span;
      const wanted = this.frameAt(endS) - this.restFrame;
      // Any more than padding past the stated end is sound, and the header is wrong.
      const isPadded = this.hasEnded && this.queuedFrames - wanted <= MAX_PADDING_FRAMES;
      frames = isPadded ? Math.max(0, Math.min(packet.frames, wanted)) : packet.frames;
      this.rest = packet.bytes.subarray(0, frames * this.codec.frameBytes);
      this.queue.shift();
      this.queuedFrames -= packet.frames;
    }
    if (frames === 0 && this.isFromStart) await this.noteWarnings();
    return frames > 0;
  }

  private async noteWarnings(): Promise<void> {
    const { probe, shape, forced, warnings } = this.track;
    const { gapFrames, overlapFrames } = this.timeline;
    const { shapes } = this.decoding;
    const subject = `"${probe.path}"`;
    const seconds = (frames: number): string => `${(frames / shape.sampleRate).toFixed(3)} s`;
    if (gapFrames > 0)
      warnings.add(`${subject} has gaps in its sound (${seconds(gapFrames)} in all), which were filled with silence.`);
    if (overlapFrames > 0) {
      warnings.add(
        `${subject} has sound that overlaps itself (${seconds(overlapFrames)} in all), which was cut to stay with the picture.`,
      );
    }
    if (!forced && shapes.length > 1) warnings.add(formatChangeWarning(probe.path, shapes, shape));
    const complaint = await this.decoding.complaint();
    if (complaint)
      warnings.add(`${subject} is damaged or cut off, so it was read as far as it goes (ffmpeg: ${complaint}).`);
  }
}
