/** The part of a plan that says which stages run, on what, and with which files. */
import { isAutomated } from '../../dsp/core/automation.ts';
import type { Layout } from '../../dsp/core/layouts.ts';
import { type ChainPlan, findStage, type PlannedStage, planChain } from '../../dsp/core/plan.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import { STAGES } from '../../dsp/stages/index.ts';
import { type FileIdentity, identityKey } from './file-identity.ts';

export interface SignalFormat {
  readonly sampleRate: number;
  readonly layout: Layout;
  /** `null` for a live input, a pipe, or a file whose length is not known yet. */
  readonly frames: number | null;
}

export interface StagePlan extends PlannedStage {
  /**
   * Equal for two stages whose set-up is the same: the same source, the same stages before, and the same values and
   * file versions, live parameters aside. Designs and failures are cached under it.
   */
  readonly designKey: string;
}

export interface ProcessingPlan extends ChainPlan {
  readonly stages: readonly StagePlan[];
  /** That of the last active stage. Two plans with the same one can ramp from one to the other. */
  readonly designKey: string;
  /** What it was planned from. */
  readonly specs: readonly StageSpec[];
  readonly context: ProcessingContext;
}

export interface ProcessingContext {
  readonly format: SignalFormat;
  /** Tells this input from another of the same format. */
  readonly inputKey: string;
  /** Of the files that the stages name. */
  readonly files: readonly FileIdentity[];
}

/** The names of a stage's parameters that hold a path. An unknown stage has none. */
export function fileParamsOf(type: string): string[] {
  const params = STAGES.find((stage) => stage.type === type)?.params ?? {};
  return Object.keys(params).filter((name) => params[name].type === 'file');
}

/** The HRTFs, EQs and cues that stages read. */
export function stageFilePaths(specs: readonly StageSpec[]): string[] {
  return specs
    .flatMap(({ type, params }) => fileParamsOf(type).map((name) => params?.[name]))
    .filter((path): path is string => typeof path === 'string' && path !== '');
}

function ownKey({ index, type, output, values, automation }: PlannedStage, files: readonly FileIdentity[]): string {
  const { params } = findStage(type);
  // An automated stage has all its settings designed together, so none of them is live.
  const isFixed = isAutomated({ automation });
  const fixed = Object.entries(values).filter(([name]) => isFixed || !params[name].live);
  const paths = stageFilePaths([{ type, params: values }]);
  const ownFiles = paths.flatMap((path) => files.find((file) => file.path === path) ?? []);
  return JSON.stringify([index, type, output.name, fixed, automation]) + identityKey(ownFiles);
}

export function planProcessing(specs: readonly StageSpec[], context: ProcessingContext): ProcessingPlan {
  const { sampleRate, layout, frames } = context.format;
  const chain = planChain(specs, layout);
  let designKey = JSON.stringify([sampleRate, layout.name, frames]) + context.inputKey;
  const stages = chain.stages.map((stage): StagePlan => {
    if (stage.active) designKey += ownKey(stage, context.files);
    return Object.freeze({ ...stage, designKey });
  });
  return Object.freeze({ ...chain, stages: Object.freeze(stages), designKey, specs, context });
}
