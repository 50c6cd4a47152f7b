/** Keeps the feed, the chain and the monitor as the user wants them, rebuilding as little as it can. */
import type { Chain } from '../../dsp/core/chain.ts';
import type { ChainItem } from '../api/schemas/chain.ts';
import type { EngineStatus } from '../api/schemas/engine.ts';
import type { HeadPose } from '../api/schemas/tracker.ts';
import { ChainMaker, type Design, type Recipe } from './chain-maker.ts';
import { Monitor } from './signal/monitor.ts';
import { type MonitorPlan, type MonitorWish, planMonitor } from './signal/monitor-plan.ts';
import { headOf } from './signal/monitor-stages.ts';
import { Program } from './signal/program.ts';
import { type Feed, SILENT_FEED, type SourceFormat } from './sources/feed.ts';

export interface Wish extends MonitorWish {
  readonly format: SourceFormat;
  readonly chain: readonly ChainItem[];
}

export interface Blueprint {
  readonly chain: Recipe;
  readonly stages: Recipe;
  readonly plan: MonitorPlan;
  /** The same for two monitors that can ramp from one to the other. */
  readonly monitorKey: string;
}

/** Where a monitor is heard. */
export interface Outlet {
  /** The device output of each row. */
  readonly outputs: readonly number[];
  /** The frame at which a monitor that is made now will be heard. */
  readonly nextFrame: number;
  readonly isRunning: boolean;
  /** Settles when the monitor before is no longer used. */
  play(monitor: Monitor, frame: number): Promise<void>;
}

/** Makes a feed whose cued position falls on this frame. */
export type CuedFeed = (frame: number) => Feed;

function blueprintOf(chain: Recipe, plan: MonitorPlan, stages: Recipe): Blueprint {
  const layouts = [chain.plan.input, chain.plan.output, plan.room, plan.layout].map(({ name }) => name);
  return { chain, plan, stages, monitorKey: JSON.stringify([layouts, stages.key]) };
}

const stageFormat = ({ format }: Wish, plan: MonitorPlan): SourceFormat => ({
  sampleRate: format.sampleRate,
  layout: plan.stageLayout,
  frames: null,
});

export class Rig {
  /** The newest, which may still be warming up. */
  monitor: Monitor | null = null;
  problems: EngineStatus['problems'] = [];
  notices: readonly string[] = [];
  private readonly chainMaker: ChainMaker;
  private readonly stageMaker: ChainMaker;
  private chainKey = '';
  /** The values that the chain was last given, or `''` after a new one. */
  private chainText = '';
  private monitorKey = '';
  private stageSpecs: Recipe['specs'] = [];

  constructor(design: Design) {
    this.chainMaker = new ChainMaker(design);
    this.stageMaker = new ChainMaker(design);
  }

  /** From what is known so far, at once. */
  sketch(wish: Wish): Blueprint {
    const chain = this.chainMaker.recipe(wish.chain, wish.format);
    const plan = planMonitor(chain.plan, wish);
    return blueprintOf(chain, plan, this.stageMaker.recipe(plan.specs, stageFormat(wish, plan)));
  }

  /** Does the heavy set-up, while the old sound plays on. */
  async prepare(wish: Wish): Promise<Blueprint> {
    const chain = await this.chainMaker.prepare(wish.chain, wish.format);
    const plan = planMonitor(chain.plan, wish);
    const stages = await this.stageMaker.prepare(plan.specs, stageFormat(wish, plan));
    const ofMonitor = [...plan.refusals, ...stages.problems.map(({ message }) => message)];
    this.problems = [
      ...chain.problems.map((problem) => ({ part: 'chain' as const, ...problem })),
      ...ofMonitor.map((message) => ({ part: 'monitor' as const, stageIndex: null, message })),
    ];
    this.notices = [...plan.notices, ...this.chainMaker.warnings, ...this.stageMaker.warnings];
    return blueprintOf(chain, plan, stages);
  }

  /** Ramps whatever the running stages can take as they are. */
  adjust({ chain, stages, plan, monitorKey }: Blueprint): void {
    if (!this.monitor) return;
    const chainText = JSON.stringify(chain.specs);
    if (chain.key === this.chainKey && chainText !== this.chainText) {
      this.chainText = chainText;
      this.monitor.program.chain.update(chain.specs);
      this.monitor.chainEdited();
    }
    if (monitorKey !== this.monitorKey) return;
    this.stageSpecs = stages.specs;
    this.monitor.stages.update(stages.specs);
    this.monitor.setPlan(plan);
  }

  /** As `adjust`, for a tracker that sends a hundred poses a second. */
  turnHead(tracked: HeadPose): void {
    const { monitor } = this;
    if (monitor?.plan.settings.output !== 'headphones') return;
    const head = headOf(monitor.plan.settings.binaural, tracked);
    monitor.plan = { ...monitor.plan, head };
    monitor.stages.update(
      this.stageSpecs.map((spec) =>
        spec.type === 'binaural' ? { ...spec, params: { ...spec.params, ...head } } : spec,
      ),
    );
  }

  /** Builds what `adjust` cannot reach from the blueprint that was prepared last, and settles when it is heard. */
  async rebuild(blueprint: Blueprint, outlet: Outlet, cued: CuedFeed | null): Promise<void> {
    const old = this.monitor;
    const keepsChain = !cued && blueprint.chain.key === this.chainKey;
    const keepsMonitor = !cued && blueprint.monitorKey === this.monitorKey;
    if (keepsChain && keepsMonitor) return;
    let chain = keepsChain ? null : await this.chainMaker.build(blueprint.chain);
    let stages = keepsMonitor ? null : await this.stageMaker.build(blueprint.stages);
    const latencyOf = (made: Chain | null, kept: Chain | undefined): number => (made ?? kept)?.latencyFrames ?? 0;
    const leadFrames = latencyOf(chain, old?.program.chain) + latencyOf(stages, old?.stages);
    const feed = old?.program.feed;
    // Without running audio nothing fades, and a live input that must fall further behind is a new feed.
    if (!feed || !outlet.isRunning || feed === SILENT_FEED || leadFrames > feed.leadFrames) {
      chain ??= await this.chainMaker.build(blueprint.chain);
      stages ??= await this.stageMaker.build(blueprint.stages);
    }
    if (chain) this.chainText = blueprint.chain.key === this.chainKey ? JSON.stringify(blueprint.chain.specs) : '';
    this.chainKey = blueprint.chain.key;
    this.monitorKey = blueprint.monitorKey;
    if (stages) this.stageSpecs = blueprint.stages.specs;
    if (!stages) return old?.program.replace(chain as Chain);
    const heardFrame = outlet.nextFrame;
    const nextFeed = cued?.(heardFrame) ?? (feed as Feed);
    const program = chain ? new Program(chain, nextFeed.withLead?.(leadFrames) ?? nextFeed, heardFrame) : old?.program;
    this.monitor = new Monitor({
      program: program as Program,
      stages,
      plan: blueprint.plan,
      outputs: outlet.outputs,
      heardFrame,
      earlier: outlet.isRunning ? (old ?? undefined) : undefined,
    });
    await outlet.play(this.monitor, heardFrame);
    old?.dispose();
    if (chain) old?.program.dispose();
    if (cued) feed?.dispose();
  }
}
