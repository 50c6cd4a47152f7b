/** Which of a stage's parameters cannot change the sound, for the window's locks and the chain's warnings. */
import type { Automation } from './automation.ts';
import { formatValue } from './param-values.ts';
import type { Param, ParamValue, ParamValues } from './params.ts';
import { findStage, type PlannedStage } from './plan.ts';

/** Parameter → the reason, as a clause. */
export type UnusedParams = Readonly<Record<string, string>>;
type PlacedStage = Pick<PlannedStage, 'type' | 'values' | 'input' | 'output'> & { readonly automation?: Automation };

/** Why `shownWhen` hides the parameter, or `null` if it is shown. */
export function hiddenReason({ shownWhen = {} }: Param, values: ParamValues): string | null {
  const unmet = Object.entries(shownWhen).find(([key, allowed]) => !allowed.includes(values[key] as string | boolean));
  return unmet ? `${unmet[0]} is ${values[unmet[0]]}` : null;
}

/** Each automated parameter at the lowest (`Math.min`) or the highest value of its lane. */
function extremesOf(automation: Automation, pick: typeof Math.min): ParamValues {
  return Object.fromEntries(
    Object.entries(automation).map(([key, lane]) => [key, pick(...lane.map(([, value]) => value))]),
  );
}

/** Those that `shownWhen` hides, and those that the stage's declaration names. The stage must fit its input. */
export function unusedParamsOf({ type, values, input, output, automation = {} }: PlacedStage): UnusedParams {
  const declaration = findStage(type);
  const [atLowest, atHighest] = [Math.min, Math.max].map(
    (pick) => declaration.unusedParams?.({ ...values, ...extremesOf(automation, pick) }, input, output) ?? {},
  );
  const unused = Object.fromEntries(Object.entries(atLowest).filter(([key]) => key in atHighest));
  for (const [key, param] of Object.entries(declaration.params)) {
    const reason = hiddenReason(param, values);
    if (reason) unused[key] = reason;
  }
  return unused;
}

export function isDefaultValue(param: Param, value: ParamValue): boolean {
  return JSON.stringify(value) === JSON.stringify(param.default);
}

/** A warning for each unused parameter that was changed from its default. */
export function unusedParamWarnings(stage: PlannedStage): string[] {
  const { type, values, automation } = stage;
  const { params } = findStage(type);
  const unused = unusedParamsOf(stage);
  return Object.entries(unused).flatMap(([key, reason]) => {
    if (key in automation) return [`Stage ${type}: the automation of ${key} has no effect, because ${reason}.`];
    const param = params[key];
    const { pairedWith } = param;
    if (isDefaultValue(param, values[key])) return [];
    if (pairedWith && !(pairedWith in unused) && values[pairedWith] === values[key]) return [];
    const setting = param.type === 'matrix' ? key : `${key}=${formatValue(param, values[key])}`;
    return [`Stage ${type}: ${setting} has no effect, because ${reason}.`];
  });
}
