/** Makes any stage follow its automation. Every setting that needs a design gets it here, before the audio runs. */
import { type Automation, isAutomated, withoutSteps } from '../core/automation.ts';
import { PeriphonError } from '../core/errors.ts';
import type { NumberParam, ParamValues } from '../core/params.ts';
import { abilitiesOf, findStage, type PlannedStage } from '../core/plan.ts';
import type { DesignContext, Stage, StageContext, StageProcessor } from '../core/stage.ts';
import { CrossfadedStage } from './crossfaded-stage.ts';
import { GlidingStage, ScheduledStage, type UpdateSchedule } from './live-lanes.ts';
import { type PathLimits, type SettingsPath, settingsPathOf } from './settings-path.ts';

const UPDATE_LIMITS: PathLimits = { maxSettings: 1000, shortestIntervalS: 0.01 };
const COPY_LIMITS: PathLimits = { maxSettings: 32, shortestIntervalS: 0.1 };
/** An update is sent early by half of the ramp that stages make. */
const UPDATE_LEAD_S = 0.01;
/** Rounding up to this many of a parameter's steps is not worth a warning. */
const UNNOTICED_STEPS = 2;

interface CopyDesign {
  readonly values: ParamValues;
  readonly design: unknown;
  readonly schedule: UpdateSchedule | null;
}

interface AutomatedDesign {
  readonly copies: readonly CopyDesign[];
  /** Through the copies, if there are lanes that the running stage cannot follow. */
  readonly path: SettingsPath | null;
}

export function automatedProcessor(
  processor: StageProcessor<ParamValues, unknown>,
  planned: PlannedStage,
): StageProcessor<ParamValues, AutomatedDesign> {
  const { params, type } = findStage(planned.type);
  const lanesWhere = (isLive: boolean): Automation =>
    Object.fromEntries(
      Object.entries(planned.automation)
        .filter(([name]) => Boolean(params[name].live) === isLive)
        .map(([name, lane]) => [name, withoutSteps(lane, params[name] as NumberParam)]),
    );
  const [live, fixed] = [lanesWhere(true), lanesWhere(false)];
  const hasLiveLanes = isAutomated({ automation: live });

  function scheduleOf(
    { settings, timesS, indices }: SettingsPath,
    values: ParamValues,
    setup: DesignContext,
  ): UpdateSchedule {
    const updates = settings
      .map((setting) => ({ ...values, ...setting }))
      .map((next) => ({ values: next, design: processor.designUpdate?.(next, setup) }));
    const frames = timesS
      .subarray(1)
      .map((timeS, before) => Math.round(((timesS[before] + timeS) / 2 - UPDATE_LEAD_S) * setup.sampleRate));
    return { updates, frames, indices };
  }

  function createCopy({ values, design, schedule }: CopyDesign, context: StageContext): Stage {
    const stage = processor.create(values, context, design);
    if (schedule) return new ScheduledStage(stage, context, schedule);
    return hasLiveLanes ? new GlidingStage(stage, context, values, live) : stage;
  }

  return {
    async design(firstValues, context): Promise<AutomatedDesign> {
      const path = isAutomated({ automation: fixed }) ? settingsPathOf(fixed, params, COPY_LIMITS) : null;
      const settings = path?.settings ?? [{}];
      const limits = { ...UPDATE_LIMITS, maxSettings: Math.floor(UPDATE_LIMITS.maxSettings / settings.length) };
      const updates = hasLiveLanes && !abilitiesOf(planned).glides ? settingsPathOf(live, params, limits) : null;
      const warnings = new Set<string>();
      if (updates && updates.stepsApart > UNNOTICED_STEPS)
        warnings.add(
          `Stage ${type} follows its automation in coarse steps, because so many values change; automate fewer at once.`,
        );
      const copies = [];
      for (const setting of settings) {
        const values = { ...firstValues, ...setting };
        const design = await processor.design?.(values, { ...context, warn: (message) => void warnings.add(message) });
        copies.push({ values, design, schedule: updates && scheduleOf(updates, values, context) });
      }
      for (const warning of warnings) context.warn(warning);
      return { copies, path };
    },
    create(_values, context, { copies, path }): Stage {
      const stages = copies.map((copy) => createCopy(copy, context));
      if (stages.some((stage) => stage.latencyFrames !== stages[0].latencyFrames)) {
        throw new PeriphonError(
          `Stage ${type} changes its latency along the automation of ${Object.keys(fixed).join(', ')}; automate a narrower range.`,
        );
      }
      return path ? new CrossfadedStage(stages, context, path) : stages[0];
    },
  };
}
