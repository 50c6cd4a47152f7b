/** The real-time loop: one device stream, from its start until it has faded out and closed. */
import type { MonitorSettings } from '../api/schemas/monitor.ts';
import { DEVICE_BLOCKS, type DeviceStream, outputLatencyS } from './devices/streams.ts';
import type { Statistics } from './protocol.ts';
import type { Outlet } from './rig.ts';
import { fade } from './signal/fade.ts';
import { Handover, runUpTo, WARM_UP_S } from './signal/handover.ts';
import type { Monitor } from './signal/monitor.ts';
import type { OutputStage } from './signal/output-stage.ts';
import type { Rows } from './signal/ring.ts';

const FADE_S = 0.02;
/** The most of a room's decay that is played after a file's end. */
const LONGEST_TAIL_S = 3;
/** A device stumbles more than once as it recovers, and that is one dropout. */
const RECOVERY_MS = 400;
const LOAD_SMOOTHING_S = 0.5;

export interface PlayerSetup {
  readonly stream: DeviceStream;
  readonly output: OutputStage;
  readonly outputs: readonly number[];
  readonly sourceRate: number;
  readonly stopAfterFrames: number;
  /** Told of every stretch of the stream as it is made, and how long it will be until its start is heard. */
  onAudio(monitor: Monitor, frame: number, frames: number, heardInS: number): void;
}

/** `asked` is a call of `stop`. */
export type Ending = 'asked' | 'timeUp' | 'sourceEnded';

export class Player implements Outlet {
  readonly stream: DeviceStream;
  readonly output: OutputStage;
  readonly outputs: readonly number[];
  readonly sourceRate: number;
  /** From making a frame to hearing it. */
  readonly latencyS: number;
  dropouts = 0;
  load = 0;
  /** Set once the sound starts to fade for good. */
  ending: Ending | null = null;
  /** The frame of the source to carry on from. */
  sourceFrame: number | null = null;
  private readonly setup: PlayerSetup;
  private lanes: Handover<Monitor> | null = null;
  private isSilent = false;
  private isStarved = false;
  private level = 0;
  private blockStartFrame = 0;
  private playedFrames = 0;
  private slowestBlockMs = 0;
  private busyMs = 0;
  private blockCount = 0;

  constructor(setup: PlayerSetup) {
    this.setup = setup;
    this.stream = setup.stream;
    this.output = setup.output;
    this.outputs = setup.outputs;
    this.sourceRate = setup.sourceRate;
    const { queueBlocks, blockMs } = setup.stream;
    this.latencyS = outputLatencyS(queueBlocks, blockMs / 1000) + setup.output.latencyS;
  }

  get isRunning(): boolean {
    return this.lanes !== null && !this.isSilent;
  }

  get nextFrame(): number {
    return this.lanes ? this.lanes.frame + Math.round(WARM_UP_S * this.sourceRate) : 0;
  }

  get statistics(): Omit<Statistics, 'memoryBytes'> {
    const { blockMs } = this.stream;
    const meanLoad = this.busyMs / Math.max(1, this.blockCount) / blockMs;
    return {
      frames: this.playedFrames,
      playedS: this.playedFrames / this.sourceRate,
      slowestBlockMs: this.slowestBlockMs,
      blockMs,
      meanLoad,
    };
  }

  async play(monitor: Monitor, frame: number): Promise<void> {
    if (this.isSilent) return;
    if (this.lanes) return this.lanes.to(monitor, frame);
    runUpTo(monitor, frame);
    this.lanes = new Handover(monitor, this.sourceRate);
    // A file that starts at its start is played as it is.
    const { feed } = monitor.program;
    this.level = Number(feed.firstFrame === frame);
  }

  setSettings(settings: MonitorSettings): void {
    if (!this.isSilent) this.output.setSettings(settings);
  }

  stop(): void {
    this.ending ??= 'asked';
  }

  /** Settles when the stream has closed. */
  async run(): Promise<void> {
    const { stream, output } = this;
    let flushBlocks = Math.ceil((1000 * output.latencyS) / stream.blockMs) + DEVICE_BLOCKS;
    // What the device says as it starts is no dropout.
    let countsFromBlock = 2 * stream.queueBlocks + DEVICE_BLOCKS;
    while (this.lanes && (this.level > 0 || !this.ending || flushBlocks-- > 0)) {
      // The queue is filled first, since the device's callback would block on an empty one.
      if (this.blockCount === stream.queueBlocks) stream.start();
      const ranDry = await stream.write(this.renderBlock());
      if (ranDry && this.blockCount > countsFromBlock) {
        this.dropouts++;
        countsFromBlock = this.blockCount + RECOVERY_MS / stream.blockMs;
      }
    }
    this.isSilent = true;
    this.lanes?.lane.program.finishHandover();
    this.lanes?.finish();
    await stream.close();
    output.dispose();
  }

  private renderBlock(): Buffer {
    const startMs = performance.now();
    const { blockMs, queueBlocks } = this.stream;
    this.blockStartFrame = this.lanes?.frame ?? 0;
    const bytes = this.output.render(this.pull);
    const tookMs = performance.now() - startMs;
    this.busyMs += tookMs;
    this.load += (tookMs / blockMs - this.load) * Math.min(1, blockMs / 1000 / LOAD_SMOOTHING_S);
    // Blocks made before the device starts have no deadline.
    if (this.blockCount++ >= queueBlocks) this.slowestBlockMs = Math.max(this.slowestBlockMs, tookMs);
    return bytes;
  }

  private readonly pull = (frames: number): Rows => {
    const lanes = this.lanes as Handover<Monitor>;
    const { frame } = lanes;
    const hasArrived = lanes.lane.program.feed.prepare(frame + frames);
    if (!hasArrived && !this.isStarved) this.dropouts++;
    this.isStarved = !hasArrived;
    const step = (this.ending || this.isStarved ? -1 : 1) / (FADE_S * this.sourceRate);
    if (this.level === 0 && step < 0 && !lanes.isChanging) return this.output.silence;
    const rows = lanes.run(frames);
    fade(rows, frames, this.level, step);
    this.level = Math.min(1, Math.max(0, this.level + frames * step));
    if (!this.ending) this.account(lanes, frame, frames);
    return rows;
  };

  private account(lanes: Handover<Monitor>, frame: number, frames: number): void {
    const { program, stages } = lanes.lane;
    const { feed } = program;
    const { stopAfterFrames, onAudio } = this.setup;
    const leftFrames = (feed.endFrame ?? Number.POSITIVE_INFINITY) - frame;
    this.playedFrames = Math.min(stopAfterFrames, this.playedFrames + Math.max(0, Math.min(frames, leftFrames)));
    this.sourceFrame = feed.sourceFrameAt(frame + frames);
    onAudio(lanes.lane, frame, frames, this.latencyS + (frame - this.blockStartFrame) / this.sourceRate);
    if (this.playedFrames >= stopAfterFrames) this.ending = 'timeUp';
    else if (leftFrames <= 0 && !lanes.isChanging) {
      const tailFrames = Math.min(program.chain.tailFrames + stages.tailFrames, LONGEST_TAIL_S * this.sourceRate);
      if (-leftFrames >= tailFrames) this.ending = 'sourceEnded';
    }
  }
}
