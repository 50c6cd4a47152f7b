/** The signal graph: feed, stems, chain and monitor. It applies each request by ramping or rebuilding as little as it can. */

import type { Chain } from '../../../dsp/core/chain.ts';
import type { EngineStatus } from '../../api/schemas/engine.ts';
import type { MonitorSettings } from '../../api/schemas/monitor.ts';
import { FACING_FRONT, type HeadPose } from '../../api/schemas/tracker.ts';
import { identifyFiles } from '../../files/identify.ts';
import type { FileIdentity } from '../../plan/file-identity.ts';
import { planRender, type RenderPlan, type RenderRequest } from '../../plan/plan.ts';
import { type ProcessingPlan, planProcessing, type StagePlan, stageFilePaths } from '../../plan/processing.ts';
import type { AudioLoop } from '../realtime/audio-loop.ts';
import { ChainPlayer } from '../realtime/chain-player.ts';
import { type Feed, isSilent, SILENT_FEED } from '../realtime/feed.ts';
import { MixFeed } from '../realtime/mix-feed.ts';
import { Monitor } from '../realtime/monitor.ts';
import { ChainBuilder } from './chain-builder.ts';
import { type MonitorPlan, type MonitorRequest, planMonitor } from './monitor/plan.ts';
import { monitorFileSpecs } from './monitor/stages.ts';
import { problemsOf } from './problems.ts';
import { type RunnableMix, StemChains } from './stem-chains.ts';
import type { Designer } from './workers/designer.ts';

export type GraphRequest = MonitorRequest & Pick<RenderRequest, 'tracks' | 'chain'> & { readonly shownStem: number };

export interface GraphPlan {
  readonly mix: RunnableMix | null;
  readonly chain: ProcessingPlan;
  readonly monitor: MonitorPlan;
  readonly monitorStages: ProcessingPlan;
  /** Equal for two monitors that can ramp from one to the other. */
  readonly monitorKey: string;
}

/** What the graph needs of the loop that plays it. */
export type GraphOutput = Pick<AudioLoop, 'outputs' | 'nextFrame' | 'isRunning' | 'play'>;

/** Makes a feed whose cued position falls on this frame. */
export type CuedFeed = (frame: number) => Feed;

function graphPlanOf(
  mix: RunnableMix | null,
  chain: ProcessingPlan,
  monitor: MonitorPlan,
  monitorStages: ProcessingPlan,
): GraphPlan {
  const layouts = [chain.input, chain.output, monitor.room, monitor.layout].map(({ name }) => name);
  // Another speaker set is crossfaded in whole, so that no output ever plays with the other set's trim.
  const { output, speakerSet } = monitor.settings;
  const monitorKey = JSON.stringify([layouts, output === 'speakers' && speakerSet?.name]) + monitorStages.designKey;
  return { mix, chain, monitor, monitorStages, monitorKey };
}

export class Graph {
  /** The newest, which may still be warming up. */
  monitor: Monitor | null = null;
  problems: EngineStatus['problems'] = [];
  notices: readonly string[] = [];
  silence: EngineStatus['silence'] = null;
  readonly stems: StemChains;
  private readonly chainBuilder: ChainBuilder;
  private readonly monitorBuilder: ChainBuilder;
  private stageFiles: readonly FileIdentity[] = [];
  private trackedPose: HeadPose = FACING_FRONT;
  private latestSettings: MonitorSettings | null = null;
  private chainKey = '';
  private monitorKey = '';

  constructor(designer: Designer) {
    this.stems = new StemChains(designer);
    this.chainBuilder = new ChainBuilder(designer);
    this.monitorBuilder = new ChainBuilder(designer);
  }

  /** At once, from the files and failures that are known so far. */
  plan(request: GraphRequest): GraphPlan {
    const { mix, processing } = this.planRender(request);
    const chain = this.chainBuilder.runnable(processing).plan;
    const monitor = planMonitor(chain, request);
    return graphPlanOf(
      this.stems.plan(mix),
      chain,
      monitor,
      this.monitorBuilder.runnable(this.planMonitorStages(chain, monitor)).plan,
    );
  }

  /** Looks at the stages' files again and has the heavy set-up done, while the old sound plays on. */
  async prepare(request: GraphRequest): Promise<GraphPlan> {
    const { chainBuilder, monitorBuilder } = this;
    const ofStems = request.tracks.flatMap((track) => ('error' in track ? [] : (track.stem?.chain ?? [])));
    const named = stageFilePaths([...ofStems, ...request.chain, ...monitorFileSpecs(request.settings)]);
    const fallbacks = [this.stems, chainBuilder, monitorBuilder].flatMap(({ fallbackPaths }) => fallbackPaths);
    this.stageFiles = await identifyFiles([...named, ...fallbacks]);
    const render = this.planRender(request);
    const mix = await this.stems.prepare(render.mix);
    const chain = await chainBuilder.prepare(render.processing);
    const monitor = planMonitor(chain.plan, request);
    const stages = await monitorBuilder.prepare(this.planMonitorStages(chain.plan, monitor));
    const ofMonitor = [...monitor.refusals, ...stages.failures.map(({ message }) => message)];
    this.problems = [
      ...problemsOf(render, mix, chain, request.shownStem),
      ...ofMonitor.map((message) => ({ part: 'monitor' as const, stageIndex: null, message })),
    ];
    this.notices = [
      ...monitor.notices,
      ...this.stems.warningsOf(mix),
      ...chainBuilder.warnings,
      ...monitorBuilder.warnings,
    ];
    this.silence = monitor.silence;
    return graphPlanOf(mix, chain.plan, monitor, stages.plan);
  }

  /** Ramps whatever the running graph can take without any design. */
  updateAtOnce(plan: GraphPlan): void {
    const { monitor } = this;
    this.latestSettings = plan.monitor.settings;
    if (!monitor) return;
    monitor.lowerVolume(plan.monitor.settings);
    if (this.stems.updateAtOnce(plan.mix)) monitor.chainEdited();
    if (plan.chain.designKey === this.chainKey && this.chainBuilder.updateAtOnce(monitor.player.chain, plan.chain))
      monitor.chainEdited();
    if (plan.monitorKey !== this.monitorKey) return;
    this.monitorBuilder.updateAtOnce(monitor.stages, plan.monitorStages);
    monitor.setMix(plan.monitor);
  }

  turnHead(trackedPose: HeadPose): void {
    this.trackedPose = trackedPose;
    this.monitor?.turnHead(trackedPose);
  }

  /** Returns whether a running stage has newly reported a wrong result. The next plan then works round it. */
  findFailure(): boolean {
    const link = this.monitor?.player.chain.failedLink;
    return link
      ? this.chainBuilder.noteFailure(link.planned as StagePlan, link.stage.failure as string)
      : this.stems.findFailure();
  }

  /** Has the next plan try the chain's failed stages again. */
  forgetFailures(): void {
    this.stems.forgetFailures();
    this.chainBuilder.forgetFailures();
  }

  /** Applies the rest of the plan that was prepared last, and settles when it is heard. `cued` replaces the feed. */
  async apply(plan: GraphPlan, output: GraphOutput, cuedFiles: CuedFeed | null): Promise<void> {
    const { monitor, chainBuilder, monitorBuilder } = this;
    const cued = await this.applyStems(plan, output, cuedFiles);
    const hasSameChain = plan.chain.designKey === this.chainKey;
    const keepsChain = monitor && !cued && hasSameChain;
    const keepsMonitor = monitor && !cued && plan.monitorKey === this.monitorKey;
    if (keepsChain && (await chainBuilder.updateByDesign(monitor.player.chain, plan.chain))) monitor.chainEdited();
    if (keepsMonitor && (await monitorBuilder.updateByDesign(monitor.stages, plan.monitorStages)))
      monitor.setMix(monitor.mix);
    if (keepsChain && keepsMonitor) return;
    let chain = keepsChain ? null : await chainBuilder.build(plan.chain);
    let stages = keepsMonitor ? null : await monitorBuilder.build(plan.monitorStages);
    const leadFrames =
      ((chain ?? monitor?.player.chain)?.latencyFrames ?? 0) + ((stages ?? monitor?.stages)?.latencyFrames ?? 0);
    const feed = monitor?.player.feed ?? SILENT_FEED;
    // Without running audio nothing can crossfade, and a live input that must be delayed further is a new feed.
    if (!output.isRunning || isSilent(feed) || leadFrames > feed.leadFrames) {
      chain ??= await chainBuilder.build(plan.chain);
      stages ??= await monitorBuilder.build(plan.monitorStages);
    }
    this.chainKey = plan.chain.designKey;
    this.monitorKey = plan.monitorKey;
    if (stages) {
      const nextFeed = cued?.(output.nextFrame) ?? feed;
      const player = chain && new ChainPlayer(chain, nextFeed.withLead?.(leadFrames) ?? nextFeed, output.nextFrame);
      await this.replaceMonitor(player ?? (monitor as Monitor).player, stages, plan.monitor, output);
      if (cued) feed.dispose();
    } else await monitor?.player.replace(chain as Chain);
    if (!hasSameChain) this.monitor?.chainEdited();
  }

  /** Changes the stems that are playing, or else returns the feed that must take their place. */
  private async applyStems({ mix }: GraphPlan, output: GraphOutput, cued: CuedFeed | null): Promise<CuedFeed | null> {
    const feed = this.monitor?.player.feed ?? SILENT_FEED;
    if (!cued) {
      const result = await this.stems.update(mix, () => output.isRunning && !isSilent(feed));
      if (result === 'changed') this.monitor?.chainEdited();
      if (result !== 'needsNewFeed') return null;
    }
    const mixed = await this.stems.build(mix);
    return (frame): Feed =>
      mixed(cued?.(frame) ?? (feed instanceof MixFeed ? feed.handOverFiles() : SILENT_FEED), frame);
  }

  private async replaceMonitor(
    player: ChainPlayer,
    stages: Chain,
    mix: MonitorPlan,
    output: GraphOutput,
  ): Promise<void> {
    const { monitor: old, trackedPose } = this;
    const { outputs, nextFrame: heardFrame } = output;
    const earlier = (output.isRunning && old) || undefined;
    this.monitor = new Monitor({ player, stages, mix, trackedPose, outputs, heardFrame, earlier });
    if (earlier && this.latestSettings) this.monitor.lowerVolume(this.latestSettings);
    await output.play(this.monitor, heardFrame);
    old?.dispose();
    if (old?.player !== player) old?.player.dispose();
  }

  private planRender({ tracks, chain }: GraphRequest): RenderPlan {
    return planRender({ tracks, chain, stageFiles: this.stageFiles });
  }

  private planMonitorStages(chain: ProcessingPlan, { specs, stageLayout }: MonitorPlan): ProcessingPlan {
    const format = { sampleRate: chain.context.format.sampleRate, layout: stageLayout, frames: null };
    return planProcessing(specs, { format, inputKey: '', files: this.stageFiles });
  }
}
