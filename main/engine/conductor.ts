/** Takes the sound from what it is to what is wanted, one slow step at a time. */
import type { Playback } from '../api/schemas/engine.ts';
import type { HeadPose } from '../api/schemas/tracker.ts';
import { findDevice, missingDevice } from './devices/choose.ts';
import { NULL_DEVICE } from './devices/null-device.ts';
import { type Scan, scanDevices } from './devices/scan.ts';
import type { PlayerSetup } from './player.ts';
import { NO_STATISTICS, type Statistics } from './protocol.ts';
import { type Blueprint, type Outlet, Rig, type Wish } from './rig.ts';
import { canCarry, canCarryOn, openRun, type Run } from './run.ts';
import { FACING_FRONT } from './signal/monitor-stages.ts';
import { type Feed, SILENT_FEED } from './sources/feed.ts';
import { SourceSlot } from './sources/source-slot.ts';
import { loopOf, Transport } from './transport.ts';
import { Caller } from './workers/calls.ts';
import type { design } from './workers/designer.ts';

const NOWHERE: Outlet = { outputs: [], nextFrame: 0, isRunning: false, play: (): Promise<void> => Promise.resolve() };

export interface ConductorHooks extends Pick<PlayerSetup, 'onAudio'> {
  /** The sound has stopped, so another step is due. */
  onRunEnded(): void;
  onFault(error: unknown): void;
}

export class Conductor {
  readonly transport: Transport = new Transport();
  readonly source: SourceSlot = new SourceSlot();
  readonly rig: Rig;
  playback: Playback;
  trackedPose: HeadPose = FACING_FRONT;
  scan: Scan = { devices: [NULL_DEVICE], numbers: new Map(), problem: null };
  run: Run | null = null;
  /** Of the runs that have ended since playing was asked for. */
  earlierDropouts = 0;
  private earlier: Omit<Statistics, 'memoryBytes'> = NO_STATISTICS;
  private readonly hooks: ConductorHooks;
  private scannedFor: string | null = null;

  constructor(playback: Playback, hooks: ConductorHooks) {
    const designer = new Caller<{ design: typeof design }>('engine-designer');
    this.playback = playback;
    this.hooks = hooks;
    this.rig = new Rig((specs, format) => designer.call('design', specs, format));
  }

  get device(): ReturnType<typeof findDevice> {
    return findDevice(this.scan, this.playback.output.deviceId, 'outputs');
  }

  get statistics(): Omit<Statistics, 'memoryBytes'> {
    const { earlier } = this;
    if (this.run?.mode !== 'playing') return earlier;
    const now = this.run.player.statistics;
    return {
      ...now,
      frames: earlier.frames + now.frames,
      playedS: earlier.playedS + now.playedS,
      slowestBlockMs: Math.max(earlier.slowestBlockMs, now.slowestBlockMs),
    };
  }

  startCounting(): void {
    this.earlier = NO_STATISTICS;
    this.earlierDropouts = 0;
  }

  /** Makes every change that needs no waiting, even in the middle of a step. */
  adjust(): void {
    const { playback, rig, run, source } = this;
    run?.player.setSettings(playback.monitor);
    if (this.mustEndRun()) run?.player.stop();
    if (!source.holds(playback.source)) return;
    const blueprint = rig.sketch(this.wish());
    rig.adjust(blueprint);
    source.open?.setLoop(loopOf(playback, source.format, blueprint.chain.plan));
  }

  async step(): Promise<void> {
    const { transport, source } = this;
    if (this.mustEndRun()) await this.endRun();
    const wantedSound = transport.mode !== 'stopped';
    if (!this.run) await this.findSourceAndDevice(wantedSound);
    let blueprint = await this.rig.prepare(this.wish());
    if (this.run && !canCarry(this.run, blueprint.plan.route)) await this.endRun();
    const hasNoSource = !source.open && source.holds(this.playback.source);
    if (wantedSound && transport.mode === 'playing' && hasNoSource) transport.mode = 'stopped';
    // An order that came meanwhile has asked for another step, which will see to it.
    if (!this.run && wantedSound && this.isReadyToSound()) {
      await this.openRun(blueprint);
      blueprint = await this.rig.prepare(this.wish());
    }
    await this.connect(blueprint);
    this.adjust();
  }

  private mustEndRun(): boolean {
    const { playback, run } = this;
    return run !== null && !(canCarryOn(run, this.transport.mode, playback) && this.source.holds(playback.source));
  }

  private wish(): Wish {
    const { chain, monitor: settings, output } = this.playback;
    const device = this.run?.device ?? this.device ?? NULL_DEVICE;
    return {
      format: this.source.format,
      chain,
      settings,
      routes: output.routes,
      device,
      trackedPose: this.trackedPose,
    };
  }

  /** The devices are looked for again when others are chosen, and before every sound. */
  private scanKey(): string {
    const { output, source } = this.playback;
    return JSON.stringify([output.deviceId, source?.kind === 'live' && source]);
  }

  private isReadyToSound(): boolean {
    return (
      this.transport.mode !== 'stopped' && this.scannedFor === this.scanKey() && this.source.holds(this.playback.source)
    );
  }

  private async findSourceAndDevice(wantsSound: boolean): Promise<void> {
    const { playback, source } = this;
    const key = this.scanKey();
    const needsCard = playback.output.deviceId !== NULL_DEVICE.id || playback.source?.kind === 'live';
    if (needsCard && (wantsSound || key !== this.scannedFor)) this.scan = await scanDevices();
    this.scannedFor = key;
    if (!source.holds(playback.source) || (wantsSound && source.problem))
      await source.load(playback.source, () => this.scan);
  }

  private async openRun({ plan }: Blueprint): Promise<void> {
    const { device, playback, scan, source, transport } = this;
    if (!device) throw missingDevice(scan, playback.output.deviceId, 'outputs');
    const { sampleRate: sourceRate } = source.format;
    const { onAudio, onFault: onStall } = this.hooks;
    const request = {
      device,
      scan,
      settings: playback.output,
      sourceRate,
      isLive: source.isLive,
      route: plan.route,
      onStall,
    };
    const allowanceS = transport.mode === 'playing' ? transport.allowanceS : Number.POSITIVE_INFINITY;
    this.run = await openRun(transport.mode, playback, request, {
      onAudio,
      stopAfterFrames: Math.round(allowanceS * sourceRate),
    });
  }

  /** Builds the blueprint on the right feed, and starts a run that has not started. */
  private async connect(blueprint: Blueprint): Promise<void> {
    const { rig, run, source, transport } = this;
    const { seeks, positionS } = transport;
    const isStarting = run !== null && run.ended === null;
    const open = run?.mode === 'playing' ? source.open : null;
    if (run && open && (isStarting || (transport.hasSeekToDo && !source.isLive))) {
      const loop = loopOf(this.playback, source.format, blueprint.chain.plan);
      const cued = await open.cue({ positionS, loop, output: run.player.stream, onStall: this.hooks.onFault });
      await rig.rebuild(blueprint, run.player, cued);
      if (isStarting || !run.player.ending) transport.seekDone(seeks, isStarting ? 0 : run.player.latencyS);
    } else {
      const needsSilence = isStarting || (!run && rig.monitor?.program.feed !== SILENT_FEED);
      await rig.rebuild(blueprint, run?.player ?? NOWHERE, needsSilence ? (): Feed => SILENT_FEED : null);
      if (open && source.isLive) transport.seekDone(seeks, 0);
    }
    if (isStarting) run.ended = run.player.run().then(this.hooks.onRunEnded, this.hooks.onFault);
  }

  private async endRun(): Promise<void> {
    const { source, transport } = this;
    const { player, ended, mode } = this.run as Run;
    player.stop();
    await ended;
    this.earlier = this.statistics;
    this.earlierDropouts += player.dropouts + (source.open?.dropouts ?? 0);
    this.run = null;
    if (mode !== 'playing') return;
    const secondsOf = (frame: number | null | undefined): number | null =>
      typeof frame === 'number' ? frame / player.sourceRate : null;
    const loop = loopOf(this.playback, source.format, this.rig.sketch(this.wish()).chain.plan);
    const restartS = source.problem ? null : secondsOf(loop?.startFrame);
    transport.ended(player.ending ?? 'asked', secondsOf(player.sourceFrame), player.statistics.playedS, restartS);
    await source.open?.rest();
  }
}
