/** Builds and updates one chain from plans. Designs are made on the worker thread, and cached under the plan's keys. */
import { buildChain, type Chain, type ChainDesign, hasValuesOf, updateLink } from '../../../dsp/core/chain.ts';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import type { StageSpec } from '../../../dsp/core/stage.ts';
import {
  fileParamsOf,
  type ProcessingPlan,
  planProcessing,
  type StagePlan,
  stageFilePaths,
} from '../../plan/processing.ts';
import type { Designer } from './workers/designer.ts';

export interface RunnablePlan {
  /** What will run: a stage that failed has its last working files back, or is bypassed. */
  readonly plan: ProcessingPlan;
  readonly failures: readonly { readonly stageIndex: number; readonly message: string }[];
}

/** The window gives each stage an id, which follows it when the chain is reordered. */
const stageId = (spec: StageSpec & { readonly id?: string }, index: number): string =>
  `${spec.type} ${spec.id ?? index}`;

function withFilesOf(spec: StageSpec, other: StageSpec | undefined): StageSpec {
  const files = fileParamsOf(spec.type).map((name) => [name, other?.params?.[name] ?? '']);
  return { ...spec, params: { ...spec.params, ...Object.fromEntries(files) } };
}

export class ChainBuilder {
  private readonly designer: Designer;
  /** By design key, so that each move of a slider does not try again, and another source or file does. */
  private readonly failures = new Map<string, string>();
  private workingSpecs = new Map<string, StageSpec>();
  private latest: { readonly key: string; readonly design: ChainDesign } | null = null;

  constructor(designer: Designer) {
    this.designer = designer;
  }

  get warnings(): readonly string[] {
    return this.latest?.design.warnings ?? [];
  }

  /** The files that a stage may fall back to. */
  get fallbackPaths(): string[] {
    return stageFilePaths([...this.workingSpecs.values()]);
  }

  /** Works round the failures that are known so far: `prepare` may find more. */
  runnable(wanted: ProcessingPlan): RunnablePlan {
    const failures = new Map<number, string>();
    for (let plan = wanted; ; ) {
      const failing = plan.stages.find(({ active, designKey }) => active && this.failures.has(designKey));
      if (!failing) return { plan, failures: [...failures].map(([stageIndex, message]) => ({ stageIndex, message })) };
      const { index, designKey } = failing;
      const spec = plan.specs[index];
      const fallback = failures.has(index)
        ? { ...spec, bypass: true }
        : withFilesOf(spec, this.workingSpecs.get(stageId(spec, index)));
      if (!failures.has(index)) failures.set(index, this.failures.get(designKey) as string);
      plan = planProcessing(
        plan.specs.map((other, place) => (place === index ? fallback : other)),
        plan.context,
      );
    }
  }

  /** Designs what is not designed yet. */
  async prepare(wanted: ProcessingPlan): Promise<RunnablePlan> {
    if (this.runnable(wanted).failures.length === 0) this.forgetFailures();
    for (;;) {
      const runnable = this.runnable(wanted);
      const { plan } = runnable;
      if (plan.designKey === this.latest?.key) return runnable;
      const result = await this.designer.design(plan);
      if ('design' in result) {
        this.latest = { key: plan.designKey, design: result.design };
        this.workingSpecs = new Map(
          plan.specs.flatMap((spec, index) => (plan.stages[index].active ? [[stageId(spec, index), spec]] : [])),
        );
      } else if (!this.noteFailure(plan.stages[result.stageIndex], result.message)) {
        throw new PeriphonError(result.message);
      }
    }
  }

  /** Returns whether it is news. */
  noteFailure({ designKey }: StagePlan, message: string): boolean {
    const isNew = !this.failures.has(designKey);
    this.failures.set(designKey, message);
    return isNew;
  }

  forgetFailures(): void {
    this.failures.clear();
  }

  /** A new chain for the plan that was prepared last. */
  async build(plan: ProcessingPlan): Promise<Chain> {
    const chain = await buildChain(this.latest?.design as ChainDesign);
    this.updateAtOnce(chain, plan);
    await this.updateByDesign(chain, plan);
    return chain;
  }

  /** Ramps the stages whose live parameters need no design. Returns whether any has changed. */
  updateAtOnce(chain: Chain, plan: ProcessingPlan): boolean {
    const links = chain.links.filter(
      (link) => !link.processor.designUpdate && !hasValuesOf(link, plan.stages[link.planned.index]),
    );
    for (const link of links) updateLink(link, plan.stages[link.planned.index]);
    return links.length > 0;
  }

  /** The same for the other stages, once the worker has designed their updates. */
  async updateByDesign(chain: Chain, plan: ProcessingPlan): Promise<boolean> {
    const links = chain.links.filter(
      (link) => link.processor.designUpdate && !hasValuesOf(link, plan.stages[link.planned.index]),
    );
    for (const link of links) {
      const stage = plan.stages[link.planned.index];
      updateLink(link, stage, await this.designer.designUpdate(stage, chain.sampleRate));
    }
    return links.length > 0;
  }
}
