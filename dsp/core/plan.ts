/** Works out a chain's values and layouts from the declarations alone, so the window can do it too. */
import { STAGES } from '../stages/index.ts';
import { PeriphonError, suggest, UsageError } from './errors.ts';
import type { Layout } from './layouts.ts';
import { MAX_STAGES } from './limits.ts';
import { defaultValues, readValues } from './param-values.ts';
import type { ParamValues } from './params.ts';
import type { StageDeclaration, StageSpec } from './stage.ts';

export interface PlannedStage {
  /** Its place among the specs. */
  readonly index: number;
  readonly type: string;
  readonly values: ParamValues;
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

/** Every key of the stage, checked, with defaults filled in. */
export function resolveValues(spec: StageSpec): ParamValues {
  const { type, params } = findStage(spec.type);
  return { ...defaultValues(params), ...readValues(`Stage ${type}`, params, spec.params ?? {}) };
}

/** Whether the source is taken as microphone signals, so that nothing said of its speakers applies. */
export function takesMicrophones(specs: readonly StageSpec[]): boolean {
  const first = specs.find((spec) => !spec.bypass && spec.type !== 'gain');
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
    const passed = { index, type: spec.type, values: {}, input: layout, output: layout, active: false, problem: null };
    try {
      passed.values = resolveValues(spec);
      if (spec.bypass) return passed;
      layout = findStage(spec.type).outputLayout(passed.values, layout, previousType);
      previousType = spec.type;
      return { ...passed, output: layout, active: true };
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
