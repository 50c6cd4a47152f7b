/** The engine as its supervisor sees it: orders in; status and meter frames out. */
import { PeriphonError } from '../../dsp/core/errors.ts';
import { STAGES } from '../../dsp/stages/index.ts';
import { type Playback, playbackSchema } from '../api/schemas/engine.ts';
import type { MeterFrame } from '../api/schemas/meters.ts';
import { Conductor } from './conductor.ts';
import { Meters } from './metering/meters.ts';
import { HEARTBEAT_MS, type Order, type Question, type Report } from './protocol.ts';
import { Recorder } from './recorder.ts';
import type { Monitor } from './signal/monitor.ts';
import { statusOf } from './status.ts';
import type { Mode } from './transport.ts';

const NOTHING = playbackSchema.parse({ source: null, chain: [], monitor: {}, output: {}, loop: false, region: null });
/** A head tracker sends far more often than a stopped window needs drawing. */
const STOPPED_FRAME_MS = 33;

const typesOf = ({ chain }: Playback): string[] => chain.map(({ type }) => type);

export class Session {
  private readonly report: (report: Report) => void;
  private readonly onFault: (error: unknown) => void;
  private readonly conductor: Conductor;
  private readonly meters: Meters;
  private recorder: Recorder | null = null;
  /** Steps run one at a time. All the orders that come during one are served by the next. */
  private stepping: Promise<void> | null = null;
  private needsStep = false;
  private heartbeat: NodeJS.Timeout | null = null;
  private stoppedFrame: NodeJS.Timeout | null = null;

  constructor(report: (report: Report) => void, onFault: (error: unknown) => void) {
    this.report = report;
    this.onFault = onFault;
    this.conductor = new Conductor(NOTHING, {
      onAudio: this.onAudio,
      onRunEnded: this.onRunEnded,
      onFault,
    });
    this.meters = new Meters({
      stageTypes: (): string[] => typesOf(this.conductor.playback),
      limiterReductionDb: (): number => this.conductor.run?.player.output.reductionDb ?? 0,
      onFrame: (frame): void => this.sendFrame(frame),
    });
    // Loading a stage's code would hold up the audio, so all of it is loaded before there is any.
    for (const stage of STAGES) void stage.load();
  }

  obey(order: Order): void {
    const { conductor, meters } = this;
    const { transport } = conductor;
    switch (order.kind) {
      case 'playback':
        this.setPlayback(order.playback);
        break;
      case 'play':
        if (transport.mode === 'playing') break;
        transport.allowanceS = order.stopAfterS ?? Number.POSITIVE_INFINITY;
        conductor.startCounting();
        this.setMode('playing');
        break;
      case 'pause':
        this.setMode('stopped');
        break;
      case 'checkSpeakers':
        if (order.running || transport.mode === 'checking') this.setMode(order.running ? 'checking' : 'stopped');
        break;
      case 'seek':
        transport.seek(order.positionS);
        this.requestStep();
        break;
      case 'pose':
        conductor.trackedPose = order.pose;
        conductor.rig.turnHead(order.pose);
        this.showSoon();
        break;
      case 'watch':
        meters.watch(order.watch);
        this.showSoon();
        break;
      case 'resetMeters':
        meters.reset();
        this.showSoon();
    }
  }

  async answer(question: Question): Promise<void> {
    if (question.kind === 'close') this.setMode('stopped');
    while (this.stepping) await this.stepping;
    if (question.kind !== 'settle') await this.record(question.kind === 'record' ? question.path : null);
    this.sendStatus();
  }

  private setPlayback(playback: Playback): void {
    const { conductor, meters } = this;
    const before = conductor.playback;
    conductor.playback = playback;
    conductor.transport.changeSource(before.source, playback.source);
    if (!conductor.source.holds(playback.source)) meters.reset();
    if (typesOf(before).join() !== typesOf(playback).join()) meters.stagesMoved();
    conductor.adjust();
    meters.chainChanged();
    this.requestStep();
  }

  private setMode(mode: Mode): void {
    this.conductor.transport.mode = mode;
    this.conductor.adjust();
    this.sendStatus();
    this.requestStep();
  }

  private requestStep(): void {
    this.needsStep = true;
    this.stepping ??= this.stepUntilSettled().catch(this.onFault);
  }

  private async stepUntilSettled(): Promise<void> {
    // Orders that were sent together are taken together.
    await new Promise(setImmediate);
    while (this.needsStep) {
      this.needsStep = false;
      await this.conductor.step();
      this.meters.chainChanged();
      this.sendStatus();
      if (!this.conductor.run) this.recorder?.flush();
      this.showIfStopped();
    }
    this.stepping = null;
  }

  private async record(path: string | null): Promise<void> {
    const { recorder } = this;
    const chain = this.conductor.rig.monitor?.program.chain;
    if (path !== null && !(chain && this.conductor.source.open)) {
      throw new PeriphonError('There is nothing to record; choose a file or a live input first.');
    }
    this.recorder = path === null || !chain ? null : await Recorder.create(path, chain);
    await recorder?.close();
    if (path === null && recorder?.failure) throw recorder.failure;
  }

  private readonly onRunEnded = (): void => {
    // The supervisor must stop expecting quick heartbeats before the next device is opened, which may block.
    this.sendStatus();
    this.requestStep();
  };

  private readonly onAudio = (monitor: Monitor, frame: number, frames: number, heardInS: number): void => {
    const { run } = this.conductor;
    if (run?.check) {
      if (run.check.advance(monitor, frame / run.player.sourceRate)) this.sendStatus();
      return;
    }
    this.meters.process(monitor, frame, frames, heardInS);
    this.recorder?.process(monitor.program, frame, frames);
  };

  private sendFrame(frame: MeterFrame): void {
    const { transport, run } = this.conductor;
    if (frame.playing && run) transport.heard(frame.positionS);
    this.report({ kind: 'meters', frame: { ...frame, positionS: transport.positionS } });
  }

  private showSoon(): void {
    this.stoppedFrame ??= setTimeout(() => this.showIfStopped(), STOPPED_FRAME_MS);
  }

  private showIfStopped(): void {
    const { rig, run } = this.conductor;
    clearTimeout(this.stoppedFrame ?? undefined);
    this.stoppedFrame = null;
    if (run?.mode === 'playing' || !rig.monitor) return;
    // No audio runs the stages' ramps to their end.
    if (!run) for (const chain of [rig.monitor.program.chain, rig.monitor.stages]) chain.reset();
    this.meters.showStopped(rig.monitor);
  }

  private sendStatus(): void {
    const { conductor, recorder } = this;
    const isStreaming = conductor.run?.player.isRunning ?? false;
    const isActive = conductor.run !== null || conductor.transport.mode !== 'stopped';
    const status = statusOf({ ...conductor, device: conductor.device, recorder });
    const statistics = { ...conductor.statistics, memoryBytes: process.memoryUsage.rss() };
    this.report({ kind: 'status', status, statistics, isStreaming });
    clearTimeout(this.heartbeat ?? undefined);
    this.heartbeat = isActive ? setTimeout(() => this.sendStatus(), HEARTBEAT_MS) : null;
  }
}
