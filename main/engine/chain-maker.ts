/** SerialQueue the stages that the user asks for into ones that can run, and has their heavy set-up done on another thread. */
import { buildChain, type Chain, type ChainDesign } from '../../dsp/core/chain.ts';
import { PeriphonError } from '../../dsp/core/errors.ts';
import type { ParamValues } from '../../dsp/core/params.ts';
import { type ChainPlan, findStage, type PlannedStage, planChain } from '../../dsp/core/plan.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import type { SourceFormat } from './sources/feed.ts';
import type { Designed } from './workers/designer.ts';

export type Design = (specs: readonly StageSpec[], format: SourceFormat) => Promise<Designed>;
type NamedSpec = StageSpec & { readonly id?: string };

export interface Recipe {
  /** What will run: a stage that fails has its old file back, or is bypassed. */
  readonly specs: readonly NamedSpec[];
  readonly plan: ChainPlan;
  /** The same for two recipes that differ only in live keys. */
  readonly key: string;
  readonly problems: readonly { readonly stageIndex: number; readonly message: string }[];
}

function valuesWhere(type: string, values: ParamValues, kind: 'file' | 'fixed'): ParamValues {
  const { params } = findStage(type);
  const isKept = (key: string): boolean => (kind === 'file' ? params[key].type === 'file' : !params[key].live);
  return Object.fromEntries(Object.entries(values).filter(([key]) => isKept(key)));
}

const stageKey = ({ type, input, output, values }: PlannedStage): string =>
  JSON.stringify([type, input.name, output.name, valuesWhere(type, values, 'fixed')]);
const identityOf = (spec: NamedSpec, index: number): string => `${spec.type} ${spec.id ?? index}`;

export class ChainMaker {
  private readonly designOnWorker: Design;
  /** Why a stage's set-up failed, so that every move of a slider does not try again. */
  private failures = new Map<string, string>();
  private readonly workingFiles = new Map<string, ParamValues>();
  private latest: { readonly key: string; readonly design: ChainDesign } | null = null;

  constructor(designOnWorker: Design) {
    this.designOnWorker = designOnWorker;
  }

  get warnings(): readonly string[] {
    return this.latest?.design.warnings ?? [];
  }

  /** From what is known so far: `prepare` may find more that fails. */
  recipe(wanted: readonly NamedSpec[], format: SourceFormat): Recipe {
    const specs = [...wanted];
    const problems = new Map<number, string>();
    for (;;) {
      const plan = planChain(specs, format.layout);
      const failureOf = (stage: PlannedStage): string | undefined =>
        stage.active ? this.failures.get(stageKey(stage)) : undefined;
      const failing = plan.stages.find(failureOf);
      if (failing) {
        const { index } = failing;
        const isSecondTry = problems.has(index);
        if (!isSecondTry) problems.set(index, failureOf(failing) as string);
        specs[index] = isSecondTry ? { ...specs[index], bypass: true } : this.withWorkingFiles(specs[index], failing);
        continue;
      }
      for (const { index, problem } of plan.stages) {
        if (problem && !problems.has(index) && !specs[index].bypass) problems.set(index, problem.message);
        // An unknown stage or key is refused even when bypassed, so something harmless keeps its place.
        if (problem) specs[index] = { type: 'gain', bypass: true };
      }
      const running = plan.stages.filter(({ active }) => active).map((stage) => [stage.index, stageKey(stage)]);
      return {
        specs,
        plan,
        key: JSON.stringify([format.sampleRate, format.layout.name, format.frames, running]),
        problems: [...problems].map(([stageIndex, message]) => ({ stageIndex, message })),
      };
    }
  }

  /** Designs what is not designed yet. */
  async prepare(wanted: readonly NamedSpec[], format: SourceFormat): Promise<Recipe> {
    // A failure is forgotten once the user moves on, so choosing the file again reads it again.
    if (this.recipe(wanted, format).problems.length === 0) this.failures = new Map();
    for (;;) {
      const recipe = this.recipe(wanted, format);
      if (recipe.key === this.latest?.key) return recipe;
      const result = await this.designOnWorker(recipe.specs, format);
      if ('design' in result) {
        this.latest = { key: recipe.key, design: result.design };
        this.rememberFiles(recipe);
      } else {
        const key = stageKey(recipe.plan.stages[result.stageIndex]);
        if (this.failures.has(key)) throw new PeriphonError(result.message);
        this.failures.set(key, result.message);
      }
    }
  }

  /** A new chain for the recipe that was prepared last. */
  async build(recipe: Recipe): Promise<Chain> {
    const chain = await buildChain(this.latest?.design as ChainDesign);
    chain.update(recipe.specs);
    return chain;
  }

  private rememberFiles({ specs, plan }: Recipe): void {
    for (const { index, type, values } of plan.stages.filter(({ active }) => active)) {
      this.workingFiles.set(identityOf(specs[index], index), valuesWhere(type, values, 'file'));
    }
  }

  private withWorkingFiles(spec: NamedSpec, { index, type, values }: PlannedStage): NamedSpec {
    const none = Object.fromEntries(Object.keys(valuesWhere(type, values, 'file')).map((key) => [key, '']));
    return { ...spec, params: { ...values, ...(this.workingFiles.get(identityOf(spec, index)) ?? none) } };
  }
}
