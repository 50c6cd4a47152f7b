/** The part of the graph before the project's chain: a chain and a level for each stem of a mix. */
import type { Chain } from '../../../dsp/core/chain.ts';
import type { Layout } from '../../../dsp/core/layouts.ts';
import type { Matrix } from '../../../dsp/core/params.ts';
import type { MixPlan, StemPlan } from '../../plan/mix.ts';
import { type ProcessingPlan, planProcessing, type SignalFormat, type StagePlan } from '../../plan/processing.ts';
import type { Feed } from '../realtime/feed.ts';
import { MixFeed, type StemLevels, type StemSetup } from '../realtime/mix-feed.ts';
import { ChainBuilder, type RunnablePlan } from './chain-builder.ts';
import { onto } from './monitor/comparisons.ts';
import type { Designer } from './workers/designer.ts';

export interface RunnableMix {
  readonly format: SignalFormat;
  readonly stems: readonly (RunnablePlan & { readonly stem: StemPlan })[];
  /** Equal for two mixes whose stems can be changed one by one. */
  readonly key: string;
}

/** Playback converts a stem to the mix's rate before its chain, off the audio thread. */
function atMixRate({ processing }: StemPlan, { sampleRate }: SignalFormat): ProcessingPlan {
  const { specs, context } = processing;
  if (context.format.sampleRate === sampleRate) return processing;
  return planProcessing(specs, { ...context, format: { ...context.format, sampleRate, frames: null } });
}

function levelsOf({ plan, stem }: RunnableMix['stems'][number], to: Layout): StemLevels {
  const from = (layout: Layout): Matrix => onto(to, layout).map((row) => row.map((gain) => gain * stem.gain));
  return { processed: from(plan.output), unprocessed: from(plan.input) };
}

const nextTurn = (): Promise<void> => new Promise(setImmediate);

export class StemChains {
  private readonly designer: Designer;
  private readonly builders: ChainBuilder[] = [];
  private running: {
    readonly feed: MixFeed;
    readonly key: string;
    readonly stems: { designKey: string; gain: number }[];
  } | null = null;

  constructor(designer: Designer) {
    this.designer = designer;
  }

  get fallbackPaths(): string[] {
    return this.builders.flatMap((builder) => builder.fallbackPaths);
  }

  warningsOf(mix: RunnableMix | null): string[] {
    return (mix?.stems ?? []).flatMap(({ stem }, index) =>
      this.builders[index].warnings.map((warning) => `"${stem.track.name}": ${warning}`),
    );
  }

  chainOf(stem: number): Chain | null {
    return this.running?.stems[stem] ? this.running.feed.playerOf(stem).chain : null;
  }

  /** Works round the failures that are known so far. */
  plan(mix: MixPlan | null): RunnableMix | null {
    if (!mix) return null;
    const stems = mix.stems.map((stem, index) => ({
      ...this.builderOf(index).runnable(atMixRate(stem, mix.format)),
      stem,
    }));
    const layouts = stems.map(({ plan }) => plan.output.name + plan.context.inputKey);
    return { format: mix.format, stems, key: JSON.stringify([mix.format.layout.name, layouts]) };
  }

  async prepare(mix: MixPlan | null): Promise<RunnableMix | null> {
    if (mix)
      for (const [index, stem] of mix.stems.entries()) await this.builderOf(index).prepare(atMixRate(stem, mix.format));
    return this.plan(mix);
  }

  /** Ramps gains, and the parameters that need no design. Returns whether any has changed. */
  updateAtOnce(mix: RunnableMix | null): boolean {
    const { running } = this;
    if (!mix || running?.key !== mix.key) return false;
    let hasChanged = false;
    for (const [index, planned] of mix.stems.entries()) {
      const state = running.stems[index];
      const { chain } = running.feed.playerOf(index);
      if (planned.plan.designKey === state.designKey && this.builders[index].updateAtOnce(chain, planned.plan))
        hasChanged = true;
      if (planned.stem.gain === state.gain) continue;
      state.gain = planned.stem.gain;
      running.feed.setLevels(index, levelsOf(planned, mix.format.layout));
      hasChanged = true;
    }
    return hasChanged;
  }

  /**
   * Applies the rest, crossfading each stem whose chain must be rebuilt. `needsNewFeed` means that it cannot be done:
   * the layouts differ, or no audio is running to crossfade in.
   */
  async update(mix: RunnableMix | null, isRunning: () => boolean): Promise<'same' | 'changed' | 'needsNewFeed'> {
    const { running } = this;
    if (running?.key !== mix?.key) return 'needsNewFeed';
    if (!running || !mix) return 'same';
    let hasChanged = false;
    for (const [index, { plan }] of mix.stems.entries()) {
      const player = running.feed.playerOf(index);
      if (plan.designKey === running.stems[index].designKey) {
        if (await this.builders[index].updateByDesign(player.chain, plan)) hasChanged = true;
        continue;
      }
      const chain = await this.builders[index].build(plan);
      if (!isRunning()) {
        chain.dispose();
        return 'needsNewFeed';
      }
      running.stems[index].designKey = plan.designKey;
      await player.replace(chain);
      hasChanged = true;
    }
    return hasChanged ? 'changed' : 'same';
  }

  /** Builds every stem's chain, and returns what puts them on the files' feed. Without a mix, that is the feed itself. */
  async build(mix: RunnableMix | null): Promise<(files: Feed, heardFrame: number) => Feed> {
    const setups: StemSetup[] = [];
    for (const [index, planned] of mix?.stems.entries() ?? []) {
      const chain = await this.builders[index].build(planned.plan);
      const levels = levelsOf(planned, (mix as RunnableMix).format.layout);
      setups.push({ chain, startFrame: planned.stem.startFrame, levels });
      // The audio that is playing gets its turn between two stems.
      await nextTurn();
    }
    return (files, heardFrame): Feed => {
      this.running = mix && {
        feed: new MixFeed(files, setups, mix.format, heardFrame),
        key: mix.key,
        stems: mix.stems.map(({ plan, stem }) => ({ designKey: plan.designKey, gain: stem.gain })),
      };
      return this.running?.feed ?? files;
    };
  }

  /** Returns whether a running stage has newly reported a wrong result. */
  findFailure(): boolean {
    for (let index = 0; index < (this.running?.stems.length ?? 0); index++) {
      const link = this.chainOf(index)?.failedLink;
      if (link && this.builders[index].noteFailure(link.planned as StagePlan, link.stage.failure as string))
        return true;
    }
    return false;
  }

  forgetFailures(): void {
    for (const builder of this.builders) builder.forgetFailures();
  }

  private builderOf(stem: number): ChainBuilder {
    this.builders[stem] ??= new ChainBuilder(this.designer);
    return this.builders[stem];
  }
}
