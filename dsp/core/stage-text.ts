/** Stages as the command line writes them: `TYPE[:key=value,...]`. */
import { UsageError } from './errors.ts';
import { formatValue, isMatrixByLayout, readValues } from './param-values.ts';
import { findStage } from './plan.ts';
import type { StageSpec } from './stage.ts';

export function parseStage(text: string): StageSpec {
  const colon = text.indexOf(':');
  const { type, params } = findStage((colon < 0 ? text : text.slice(0, colon)).trim());
  // A comma ends a value only before the next key, so that file names and decimal commas survive.
  const pairs =
    colon < 0
      ? []
      : text
          .slice(colon + 1)
          .split(/,(?=\s*[A-Za-z]\w*\s*=|\s*$)/)
          .filter((pair) => pair.trim());
  const given = pairs.map((pair) => {
    const equals = pair.indexOf('=');
    if (equals < 0)
      throw new UsageError(
        `"${pair}" in stage ${type} has no value; write ${type}:parameter=value, with a parameter from "periphon stages ${type}".`,
      );
    return [pair.slice(0, equals).trim(), pair.slice(equals + 1).trim()];
  });
  return { type, params: readValues(`Stage ${type}`, params, Object.fromEntries(given)) };
}

/** What the stage holds that text has no syntax for, as a phrase, or `null` if text can say all of it. */
export function beyondText({ type, params: given = {}, automation = {} }: StageSpec): string | null {
  const { params } = findStage(type);
  const matrices = Object.entries(given).filter(
    ([key, value]) => params[key]?.type === 'matrix' && isMatrixByLayout(value) && Object.keys(value).length > 0,
  );
  const lanes = Object.entries(automation).filter(([, points]) => points.length > 0);
  const parts = [
    ...matrices.map(([key]) => `${key} edited for particular layouts`),
    ...lanes.map(([key]) => `automation of ${key}`),
  ];
  return parts.length > 0 ? parts.join(' and ') : null;
}

/** Leaves out the parameters that have their default. It refuses a stage whose text would sound different. */
export function formatStage(spec: StageSpec): string {
  const { type, params } = findStage(spec.type);
  const beyond = beyondText(spec);
  if (beyond) throw new UsageError(`Stage ${type} has ${beyond}, which text cannot hold; keep the stage as JSON.`);
  const pairs = Object.entries(readValues(`Stage ${type}`, params, spec.params ?? {}))
    .filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(params[key].default))
    .map(([key, value]) => `${key}=${formatValue(params[key], value)}`);
  return pairs.length > 0 ? `${type}:${pairs.join(',')}` : type;
}
