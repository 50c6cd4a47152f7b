/** Works out a chain's values and layouts from the declarations alone, so the window can do it too. */
import { STAGES } from '../stages/index.ts';
import { type Automation, isAutomated, readAutomation, valuesAt } from './automation.ts';
import { PeriphonError, suggest, UsageError } from './errors.ts';
import { chooseMatrices } from './layout-matrices.ts';
import type { Layout } from './layouts.ts';
import { MAX_STAGES } from './limits.ts';
import { defaultValues, readValues } from './param-values.ts';
import type { ParamValues } from './params.ts';
import type { StageAbilities, StageDeclaration, StageSpec } from './stage.ts';

export interface PlannedStage {
  /** Its place among the specs. */
  readonly index: number;
  readonly type: string;
  /** An automated parameter has its first value here. */
  readonly values: ParamValues;
  readonly automation: Automation;
  readonly input: Layout;
  readonly output: Layout;
  /** False for a stage that is bypassed or has a problem: the audio passes it by. */
  readonly active: boolean;
  readonly problem: PeriphonError | null;
}

export interface ChainPlan {
  readonly stages: readonly PlannedStage[];
  readonly input: Layout;
  readonly output: Layout;
}

export function findStage(type: string): StageDeclaration {
  const declaration = STAGES.find((stage) => stage.type === type);
  if (declaration) return declaration;
  throw new UsageError(
    `There is no stage "${type}". ${suggest(
      type,
      STAGES.map((stage) => stage.type),
    )}`,
  );
}

/** An unknown stage has none. */
export function abilitiesOf({ type }: { readonly type: string }): StageAbilities {
  return STAGES.find((stage) => stage.type === type)?.abilities ?? {};
}

export function followsSource(stage: PlannedStage): boolean {
  return stage.active && (abilitiesOf(stage).followsSource?.(stage.values) ?? false);
}

export function isBinaural({ stages }: ChainPlan): boolean {
  return stages.some((stage) => stage.active && abilitiesOf(stage).isBinaural);
}

/** The real speakers of the device that the chain is made for, bypassed or not, if it is made for one. */
export function deviceSpeakersOf({ stages }: ChainPlan): Layout | null {
  const stage = stages.findLast((candidate) => !candidate.problem && abilitiesOf(candidate).deviceSpeakers);
  return (stage && abilitiesOf(stage).deviceSpeakers?.(stage.values)) ?? null;
}

function resolve(spec: StageSpec): Pick<PlannedStage, 'values' | 'automation'> {
  const { type, params } = findStage(spec.type);
  const values = { ...defaultValues(params), ...readValues(`Stage ${type}`, params, spec.params ?? {}) };
  const automation = readAutomation(`Stage ${type}`, params, spec.automation ?? {});
  return { values: { ...values, ...valuesAt(automation, -1) }, automation };
}

/** Every parameter of the stage, checked, with defaults filled in. */
export const resolveValues = (spec: StageSpec): ParamValues => resolve(spec).values;

/** Whether the source is taken as microphone signals, so that nothing said of its speakers applies. */
export function takesMicrophones(specs: readonly StageSpec[]): boolean {
  const first = specs.find((spec) => !spec.bypass && !abilitiesOf(spec).changesLevelOnly);
  return (first && findStage(first.type).takesMicrophones?.(resolveValues(first))) ?? false;
}

/** A stage's problem is recorded, not thrown, so that an editor can show the whole chain. */
export function planChain(specs: readonly StageSpec[], input: Layout): ChainPlan {
  if (specs.length > MAX_STAGES) {
    throw new UsageError(`The chain has ${specs.length} stages, and the limit is ${MAX_STAGES}; remove some.`);
  }
  let layout = input;
  let previousType: string | null = null;
  const stages = specs.map((spec, index): PlannedStage => {
    const passed = {
      index,
      type: spec.type,
      values: {},
      automation: {},
      input: layout,
      output: layout,
      active: false,
      problem: null,
    };
    try {
      Object.assign(passed, resolve(spec));
      if (spec.bypass) return passed;
      const fitted = chooseMatrices(findStage(spec.type), spec, passed.values, layout, previousType);
      layout = fitted.output;
      // An automated stage hands no side data to the next.
      previousType = isAutomated(passed) ? null : spec.type;
      return { ...passed, ...fitted, active: true };
    } catch (error) {
      if (error instanceof PeriphonError) return { ...passed, problem: error };
      throw error;
    }
  });
  return { stages, input, output: layout };
}

/** The plan of a chain in which every stage fits, or else the first problem, thrown. */
export function planSoundChain(specs: readonly StageSpec[], input: Layout): ChainPlan {
  const plan = planChain(specs, input);
  for (const { problem } of plan.stages) if (problem) throw problem;
  return plan;
}
