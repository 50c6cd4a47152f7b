/** The engine as its supervisor sees it: commands in; status and meter frames out. */
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { STAGES } from '../../../dsp/stages/index.ts';
import type { Playback } from '../../api/schemas/engine.ts';
import type { MeterFrame } from '../../api/schemas/meters.ts';
import { isDeviceListFrozen } from '../devices/addon.ts';
import { type Command, HEARTBEAT_MS, type Report, type Request } from '../protocol.ts';
import type { Monitor } from '../realtime/monitor.ts';
import { Controller } from './controller.ts';
import { MeterFrames, type MeterHost } from './meter-frames.ts';
import { Recorder } from './recorder.ts';
import { statusOf } from './status.ts';

/** A head tracker sends far more often than a stopped window needs drawing. */
const STOPPED_FRAME_MS = 33;

const ownStagesOf = ({ source, stems }: Playback): Playback['chain'] =>
  stems?.find(({ id }) => id === source?.id)?.chain ?? [];
const typesOf = (playback: Playback): string[] => [...ownStagesOf(playback), ...playback.chain].map(({ type }) => type);

export class EngineService {
  private readonly report: (report: Report) => void;
  private readonly onFault: (error: unknown) => void;
  private readonly controller: Controller;
  private readonly meters: MeterFrames;
  private recorder: Recorder | null = null;
  private stepping: Promise<void> | null = null;
  private needsStep = false;
  private heartbeat: NodeJS.Timeout | undefined;
  private stoppedFrame: NodeJS.Timeout | undefined;

  constructor(report: (report: Report) => void, onFault: (error: unknown) => void) {
    this.report = report;
    this.onFault = onFault;
    this.controller = new Controller({
      afterBlock: this.afterBlock,
      onSourceLoaded: (): void => this.meters.reset(),
      onStreamEnded: (): void => {
        // The supervisor must stop expecting quick heartbeats before the next device is opened, which may block.
        this.sendStatus();
        this.requestStep();
      },
      onFault,
    });
    this.meters = new MeterFrames({
      stageTypes: (): string[] => typesOf(this.controller.playback),
      shownStem: (): ReturnType<MeterHost['shownStem']> => {
        const { playback, source, graph } = this.controller;
        return { stageCount: ownStagesOf(playback).length, chain: graph.stems.chainOf(source.shownStem(playback)) };
      },
      limiterReductionDb: (): number => this.controller.stream?.loop.output.reductionDb ?? 0,
      onFrame: (frame): void => this.sendFrame(frame),
    });
    // Loading a stage's code would hold up the audio, so all of it is loaded before there is any.
    for (const stage of STAGES) void stage.load();
  }

  execute(command: Command): void {
    const { controller, meters } = this;
    switch (command.kind) {
      case 'playback': {
        const hasSameStages = typesOf(controller.playback).join() === typesOf(command.playback).join();
        controller.setPlayback(command.playback);
        if (!hasSameStages) meters.stagesMoved();
        break;
      }
      case 'refreshFiles':
        controller.refreshFiles();
        break;
      case 'seek':
        controller.dispatch(command);
        break;
      case 'pose':
        controller.graph.turnHead(command.pose);
        break;
      case 'watch':
        meters.watch(command.watch);
        if (meters.needsSpeechWeights)
          controller.designer.loadSpeechWeights().then((weights) => meters.setSpeechWeights(weights), this.onFault);
        break;
      case 'resetMeters':
        meters.reset();
        break;
      default:
        controller.dispatch(command);
        this.sendStatus();
    }
    const isForViews = command.kind === 'pose' || command.kind === 'watch' || command.kind === 'resetMeters';
    if (isForViews) this.stoppedFrame ??= setTimeout(() => this.showIfStopped(), STOPPED_FRAME_MS);
    else this.requestStep();
  }

  async answer(request: Request): Promise<void> {
    if (request.kind === 'close') this.execute({ kind: 'pause' });
    while (this.stepping) await this.stepping;
    if (request.kind !== 'settle') await this.record(request.kind === 'record' ? request.path : null);
    this.sendStatus();
  }

  private requestStep(): void {
    this.needsStep = true;
    this.stepping ??= this.stepUntilSettled().catch(this.onFault);
  }

  private async stepUntilSettled(): Promise<void> {
    const { controller } = this;
    // Commands that were sent together are taken together.
    await new Promise(setImmediate);
    while (this.needsStep) {
      this.needsStep = false;
      await controller.step();
      this.meters.followChain(controller.graph.monitor?.player.chain);
      this.sendStatus();
      if (!controller.stream) this.recorder?.flush();
      this.showIfStopped();
    }
    this.stepping = null;
  }

  private async record(path: string | null): Promise<void> {
    const { recorder, controller } = this;
    const chain = controller.graph.monitor?.player.chain;
    if (path !== null && !(chain && controller.source.open)) {
      throw new PeriphonError('There is nothing to record; choose a file or a live input first.');
    }
    this.recorder = path === null || !chain ? null : await Recorder.create(path, chain);
    await recorder?.close();
    if (path === null && recorder?.failure) throw recorder.failure;
  }

  private readonly afterBlock = (monitor: Monitor, frame: number, frames: number): void => {
    const { stream, source, graph } = this.controller;
    if (!stream) return;
    if (stream.check) {
      if (frames > 0 && stream.check.advance(monitor, frame / stream.loop.sourceRate)) this.sendStatus();
      return;
    }
    source.open?.topUp();
    if (frames === 0) return;
    this.meters.process(monitor, frame, frames, stream.loop.latencyS);
    this.recorder?.process(monitor.player, frame, frames);
    if (graph.findFailure()) this.requestStep();
  };

  private sendFrame(frame: MeterFrame): void {
    const { controller } = this;
    if (frame.playing && controller.stream)
      controller.dispatch({ kind: 'heard', positionS: frame.positionS, nowMs: performance.now() });
    this.report({ kind: 'meters', frame: { ...frame, positionS: controller.transport.positionS } });
  }

  private showIfStopped(): void {
    const { graph, stream } = this.controller;
    clearTimeout(this.stoppedFrame);
    this.stoppedFrame = undefined;
    if ((stream && !stream.check) || !graph.monitor) return;
    // With no audio running, only a reset brings the stages' ramps to their end.
    if (!stream) {
      const { playback, source, transport } = this.controller;
      const chains = [
        graph.stems.chainOf(source.shownStem(playback)),
        graph.monitor.player.chain,
        graph.monitor.stages,
      ];
      for (const chain of chains) chain?.reset(Math.round(transport.positionS * chain.sampleRate));
    }
    this.meters.showStopped(graph.monitor);
  }

  private sendStatus(): void {
    const { controller } = this;
    const isStreaming = controller.stream?.loop.isRunning ?? false;
    const statistics = { ...controller.statistics, memoryBytes: process.memoryUsage.rss() };
    const frozenDevices = isDeviceListFrozen() ? controller.scan.devices : null;
    this.report({
      kind: 'status',
      status: statusOf(controller, this.recorder),
      statistics,
      isStreaming,
      frozenDevices,
    });
    clearTimeout(this.heartbeat);
    if (controller.transport.phase !== 'stopped') this.heartbeat = setTimeout(() => this.sendStatus(), HEARTBEAT_MS);
  }
}
