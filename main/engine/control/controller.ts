/** Carries out what the transport and the latest settings ask for: loads the source, opens the device, and updates the graph. */
import { type Device, type Playback, playbackSchema } from '../../api/schemas/engine.ts';
import { decodingForPlayback } from '../../plan/decoding.ts';
import { usedOutputs } from '../../plan/studio/route.ts';
import { findDevice, missingDevice } from '../devices/choose.ts';
import { NULL_DEVICE } from '../devices/null-device.ts';
import { type DeviceScan, NO_DEVICES, scanDevices } from '../devices/scan.ts';
import { NO_STATISTICS, type Statistics } from '../protocol.ts';
import type { LoopSetup } from '../realtime/audio-loop.ts';
import { type Feed, isSilent, SILENT_FEED } from '../realtime/feed.ts';
import { Graph, type GraphOutput, type GraphPlan, type GraphRequest } from './graph.ts';
import { type OutputStream, openOutputStream } from './output-stream.ts';
import { loopOf } from './sources/loop.ts';
import { isMix, SourceLoader } from './sources/source-loader.ts';
import {
  hasPendingSeek,
  nextTransport,
  type Played,
  STOPPED,
  type Transport,
  type TransportEvent,
} from './transport.ts';
import { WorkerClient } from './workers/calls.ts';
import type { Designer } from './workers/designer.ts';

const NOTHING = playbackSchema.parse({ source: null, chain: [], monitor: {}, output: {}, loop: false, region: null });
const NO_OUTPUT: GraphOutput = { outputs: [], nextFrame: 0, isRunning: false, play: () => Promise.resolve() };

export interface ControllerHooks extends Pick<LoopSetup, 'afterBlock'> {
  onSourceLoaded(): void;
  /** Another step is due. */
  onStreamEnded(): void;
  onFault(error: unknown): void;
}

const streamKey = ({ output }: Playback): string =>
  JSON.stringify([output.deviceId, output.sampleRate, output.bufferFrames]);
const scanKey = ({ output, source }: Playback): string =>
  JSON.stringify([output.deviceId, source?.kind === 'live' && source]);
function recordingOf(playback: Playback): string | undefined {
  if (isMix(playback)) return 'mix';
  return playback.source?.kind === 'file' ? playback.source.path : playback.source?.kind;
}

export class Controller {
  readonly source: SourceLoader = new SourceLoader();
  readonly designer: Designer;
  readonly graph: Graph;
  transport: Transport = STOPPED;
  playback: Playback = NOTHING;
  scan: DeviceScan = NO_DEVICES;
  stream: OutputStream | null = null;
  private readonly hooks: ControllerHooks;
  /** Of the streams that have closed since playing began. */
  private earlier: Statistics = NO_STATISTICS;
  private scannedFor: string | null = null;
  private mustCheckSource = false;

  constructor(hooks: ControllerHooks) {
    const worker = new WorkerClient<Designer>('engine-designer');
    this.hooks = hooks;
    this.designer = {
      design: (plan): ReturnType<Designer['design']> => worker.call('design', plan),
      designUpdate: (stage, sampleRate): Promise<unknown> => worker.call('designUpdate', stage, sampleRate),
      loadSpeechWeights: (): ReturnType<Designer['loadSpeechWeights']> => worker.call('loadSpeechWeights'),
    };
    this.graph = new Graph(this.designer);
  }

  get device(): Device | undefined {
    return this.stream?.device ?? findDevice(this.scan, this.playback.output.deviceId, 'outputs');
  }

  get statistics(): Statistics {
    const { earlier, stream, source } = this;
    if (stream?.playCount !== this.transport.playCount) return earlier;
    const { loop } = stream;
    const dropouts = earlier.dropouts + loop.dropouts + (source.open?.dropouts ?? 0);
    if (stream.check) return { ...earlier, dropouts };
    return {
      ...earlier,
      dropouts,
      frames: earlier.frames + loop.playedFrames,
      playedS: earlier.playedS + loop.playedFrames / loop.sourceRate,
      slowestBlockMs: Math.max(earlier.slowestBlockMs, loop.slowestBlockMs),
      blockMs: loop.stream.blockMs,
      meanLoad: loop.meanLoad,
    };
  }

  dispatch(event: TransportEvent): void {
    const { playCount } = this.transport;
    this.transport = nextTransport(this.transport, event);
    if (this.transport.phase === 'stopping') this.stream?.loop.stop();
    if (this.transport.playCount === playCount) return;
    this.earlier = NO_STATISTICS;
    this.graph.forgetFailures();
  }

  setPlayback(wanted: Playback): void {
    const before = this.playback;
    const playback = decodingForPlayback(wanted);
    this.playback = playback;
    if (recordingOf(before) !== recordingOf(playback)) this.dispatch({ kind: 'seek', positionS: 0 });
    if (streamKey(before) !== streamKey(playback) || !this.source.holds(playback)) this.dispatch({ kind: 'restart' });
    this.updateAtOnce();
  }

  /** Has the next step look for a new version of the source, even while it plays. */
  refreshFiles(): void {
    this.mustCheckSource = true;
  }

  /** The slow part of a change. Steps never overlap; a command that comes during one is served by the next. */
  async step(): Promise<void> {
    const { source } = this;
    const checksSource = this.mustCheckSource;
    this.mustCheckSource = false;
    if (this.stream?.loop.ending || (checksSource && (await source.hasChangedOnDisk())))
      this.dispatch({ kind: 'restart' });
    if (this.transport.phase === 'stopping') await this.closeStream();
    let isStarting = this.transport.phase === 'starting';
    if (!this.stream) await this.findDeviceAndSource(isStarting);
    // Another source was chosen meanwhile, which has asked for another step.
    if (!source.holds(this.playback)) return this.dispatch({ kind: 'restart' });
    if (isStarting && !source.open) this.dispatch({ kind: 'noSource' });
    let plan = await this.graph.prepare(this.request());
    if (this.stream && !usedOutputs(plan.monitor.route).every((output) => this.stream?.loop.outputs.includes(output))) {
      this.dispatch({ kind: 'restart' });
      return this.step();
    }
    isStarting &&= this.transport.phase === 'starting';
    if (isStarting) {
      await this.openStream(plan);
      // The device may have given fewer outputs than it listed.
      plan = await this.graph.prepare(this.request());
    }
    await this.connect(plan);
    this.updateAtOnce();
  }

  /** Makes every change that needs no waiting, even in the middle of a step. */
  private updateAtOnce(): void {
    const { playback, graph, source } = this;
    this.stream?.loop.setSettings(playback.monitor);
    // A stream that is fading out keeps its route and volume: the new ones may be for another device.
    if (!source.holds(playback) || this.stream?.loop.ending) return;
    const plan = graph.plan(this.request());
    graph.updateAtOnce(plan);
    source.open?.setLoop(loopOf(playback, plan.chain));
  }

  private request(): GraphRequest {
    const { chain, monitor: settings, output } = this.playback;
    const tracks = this.source.tracksFor(this.playback);
    const shownStem = this.source.shownStem(this.playback);
    return { tracks, shownStem, chain, settings, routes: output.routes, device: this.device ?? NULL_DEVICE };
  }

  /** Before every start, the devices are listed again, and a source that failed or has changed on disk is reopened. */
  private async findDeviceAndSource(isStarting: boolean): Promise<void> {
    const { playback, source } = this;
    const needsCard = playback.output.deviceId !== NULL_DEVICE.id || playback.source?.kind === 'live';
    if (needsCard && (isStarting || scanKey(playback) !== this.scannedFor)) this.scan = await scanDevices();
    this.scannedFor = scanKey(playback);
    const isSame = source.holds(playback);
    if (isSame && !(isStarting && source.problem) && !(await source.hasChangedOnDisk())) return;
    await source.load(playback, () => this.scan);
    this.hooks.onSourceLoaded();
    const { frames, sampleRate } = source.format;
    const isPastEnd = frames !== null && this.transport.positionS * sampleRate >= frames;
    if (isSame && isPastEnd) this.dispatch({ kind: 'seek', positionS: 0 });
  }

  private async openStream({ monitor }: GraphPlan): Promise<void> {
    const { device, playback, scan, source, hooks } = this;
    if (!device) throw missingDevice(scan, playback.output.deviceId, 'outputs');
    const { sampleRate: sourceRate } = source.format;
    const request = {
      device,
      scan,
      settings: playback.output,
      sourceRate,
      input: (this.transport.mode === 'playing' && source.open?.input) || null,
      route: monitor.route,
      onStall: hooks.onFault,
    };
    this.stream = await openOutputStream(this.transport, request, playback.monitor, hooks.afterBlock);
    if (this.transport.phase === 'stopping') this.stream.loop.stop();
  }

  /** Applies the plan with the right feed, and runs a loop that has not started. */
  private async connect(plan: GraphPlan): Promise<void> {
    const { graph, stream, source, transport, hooks } = this;
    const isStarting = stream?.ended === null;
    const open = stream?.check ? null : source.open;
    const needsCue = isStarting || (hasPendingSeek(transport) && !source.isLive);
    if (stream && open && needsCue) {
      const loop = loopOf(this.playback, plan.chain);
      const cued = await open.cue({
        positionS: transport.positionS,
        loop,
        output: stream.loop.stream,
        onStall: hooks.onFault,
      });
      await graph.apply(plan, stream.loop, cued);
    } else {
      const needsSilence = isStarting || (!stream && !(graph.monitor && isSilent(graph.monitor.player.feed)));
      await graph.apply(plan, stream?.loop ?? NO_OUTPUT, needsSilence ? (): Feed => SILENT_FEED : null);
    }
    if (!stream) return;
    if (!stream.loop.ending && (isStarting || hasPendingSeek(transport))) {
      const heardAtMs = performance.now() + (isStarting ? 0 : 1000 * stream.loop.latencyS);
      this.dispatch({ kind: 'cued', seekCount: transport.seekCount, heardAtMs });
    }
    if (isStarting) stream.ended = stream.loop.run().then(hooks.onStreamEnded, hooks.onFault);
  }

  private async closeStream(): Promise<void> {
    const { stream, source } = this;
    await stream?.ended;
    this.earlier = this.statistics;
    this.stream = null;
    this.dispatch({ kind: 'closed', played: stream && !stream.check ? this.playedBy(stream) : null });
    await source.open?.suspend();
  }

  private playedBy({ loop, playCount }: OutputStream): Played {
    const { sourceFrame, sourceRate } = loop;
    const repeat = this.source.problem ? null : loopOf(this.playback, this.graph.plan(this.request()).chain);
    return {
      playCount,
      ending: loop.ending ?? 'asked',
      playedS: loop.playedFrames / sourceRate,
      reachedS: sourceFrame === null ? null : sourceFrame / sourceRate,
      loopStartS: repeat && repeat.startFrame / sourceRate,
    };
  }
}
