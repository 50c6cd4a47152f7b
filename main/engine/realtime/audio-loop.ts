/** The real-time loop: one device stream, from its start until it has faded out and closed. It only runs what control has built. */
import type { MonitorSettings } from '../../api/schemas/monitor.ts';
import { DEVICE_BLOCKS } from '../devices/latency.ts';
import type { PlaybackStream } from '../devices/streams.ts';
import { Crossfader, runUpTo, WARM_UP_S } from './crossfader.ts';
import { DropoutCounter } from './dropout-counter.ts';
import { fade } from './fade.ts';
import type { Monitor } from './monitor.ts';
import type { OutputStage } from './output-stage.ts';
import type { Rows } from './ring.ts';

const FADE_S = 0.02;
/** The most of a room's decay that is played after a file's end. */
const LONGEST_TAIL_S = 3;
const LOAD_SMOOTHING_S = 0.5;

export interface LoopSetup {
  readonly stream: PlaybackStream;
  readonly output: OutputStage;
  readonly outputs: readonly number[];
  readonly sourceRate: number;
  readonly stopAfterFrames: number;
  /**
   * Control's turn, once a block is on its way to the device: `frames` from `frame` on are new, and the first will be
   * heard in `latencyS`.
   */
  afterBlock(monitor: Monitor, frame: number, frames: number): void;
}

/** `asked` is a call of `stop`. */
export type Ending = 'asked' | 'timeUp' | 'sourceEnded';

export class AudioLoop {
  readonly stream: PlaybackStream;
  readonly output: OutputStage;
  readonly outputs: readonly number[];
  readonly sourceRate: number;
  /** From making a frame to hearing it. */
  readonly latencyS: number;
  load = 0;
  /** At the source's rate. */
  playedFrames = 0;
  slowestBlockMs = 0;
  /** Set once the sound starts to fade for good. */
  ending: Ending | null = null;
  /** The frame of the source to carry on from. */
  sourceFrame: number | null = null;
  private readonly setup: LoopSetup;
  private readonly deviceDropouts: DropoutCounter;
  private sourceDropouts = 0;
  private crossfader: Crossfader<Monitor> | null = null;
  private isSilent = false;
  private isStarved = false;
  private level = 0;
  private newFrames = 0;
  private busyMs = 0;
  private blockCount = 0;

  constructor(setup: LoopSetup) {
    this.setup = setup;
    this.stream = setup.stream;
    this.output = setup.output;
    this.outputs = setup.outputs;
    this.sourceRate = setup.sourceRate;
    const { device, queueBlocks, blockMs, latencyS } = setup.stream;
    this.latencyS = latencyS + setup.output.latencyS;
    this.deviceDropouts = new DropoutCounter(device, blockMs, queueBlocks);
  }

  get dropouts(): number {
    return this.deviceDropouts.count + this.sourceDropouts;
  }

  get isRunning(): boolean {
    return this.crossfader !== null && !this.isSilent;
  }

  get nextFrame(): number {
    return this.crossfader ? this.crossfader.frame + Math.round(WARM_UP_S * this.sourceRate) : 0;
  }

  get meanLoad(): number {
    return this.busyMs / Math.max(1, this.blockCount) / this.stream.blockMs;
  }

  async play(monitor: Monitor, frame: number): Promise<void> {
    if (this.isSilent) return;
    if (this.crossfader) return this.crossfader.fadeTo(monitor, frame);
    runUpTo(monitor, frame);
    this.crossfader = new Crossfader(monitor, this.sourceRate);
    // A file that starts at its start is played as it is. A stream that was stopped while it opened plays nothing.
    const { feed } = monitor.player;
    this.level = Number(feed.firstFrame === frame && !this.ending);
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
    while (this.crossfader && (this.level > 0 || !this.ending || flushBlocks-- > 0)) {
      // The queue is filled first, since the device's callback would block on an empty one.
      if (this.blockCount === stream.queueBlocks) stream.start();
      const ranDry = await this.playBlock(this.crossfader);
      this.deviceDropouts.add(performance.now(), ranDry);
    }
    this.isSilent = true;
    this.crossfader?.audible.player.finishCrossfade();
    this.crossfader?.finish();
    await stream.close();
    output.dispose();
  }

  private playBlock(crossfader: Crossfader<Monitor>): Promise<boolean> {
    const startMs = performance.now();
    const { blockMs, queueBlocks } = this.stream;
    const { frame } = crossfader;
    this.newFrames = 0;
    const written = this.stream.write(this.output.render(this.pull));
    this.setup.afterBlock(crossfader.audible, frame, this.newFrames);
    const tookMs = performance.now() - startMs;
    this.busyMs += tookMs;
    this.load += (tookMs / blockMs - this.load) * Math.min(1, blockMs / 1000 / LOAD_SMOOTHING_S);
    // Blocks made before the device starts have no deadline.
    if (this.blockCount++ >= queueBlocks) this.slowestBlockMs = Math.max(this.slowestBlockMs, tookMs);
    return written;
  }

  private readonly pull = (frames: number): Rows => {
    const crossfader = this.crossfader as Crossfader<Monitor>;
    const { frame } = crossfader;
    const hasArrived = crossfader.audible.player.feed.prepare(frame + frames);
    if (!hasArrived && !this.isStarved) this.sourceDropouts++;
    this.isStarved = !hasArrived;
    const step = (this.ending || this.isStarved ? -1 : 1) / (FADE_S * this.sourceRate);
    if (this.level === 0 && step < 0 && !crossfader.isChanging) return this.output.silence;
    const rows = crossfader.run(frames);
    fade(rows, frames, this.level, step);
    this.level = Math.min(1, Math.max(0, this.level + frames * step));
    if (!this.ending) this.account(crossfader, frame, frames);
    return rows;
  };

  private account(crossfader: Crossfader<Monitor>, frame: number, frames: number): void {
    const { player, stages } = crossfader.audible;
    const { feed } = player;
    const { stopAfterFrames } = this.setup;
    const leftFrames = (feed.endFrame ?? Number.POSITIVE_INFINITY) - frame;
    this.playedFrames = Math.min(stopAfterFrames, this.playedFrames + Math.max(0, Math.min(frames, leftFrames)));
    this.sourceFrame = feed.sourceFrameAt(frame + frames);
    this.newFrames += frames;
    if (this.playedFrames >= stopAfterFrames) this.ending = 'timeUp';
    else if (leftFrames <= 0 && !crossfader.isChanging) {
      const tailFrames = Math.min(
        (feed.tailFrames ?? 0) + player.chain.tailFrames + stages.tailFrames,
        LONGEST_TAIL_S * this.sourceRate,
      );
      if (-leftFrames >= tailFrames) this.ending = 'sourceEnded';
    }
  }
}
