/** Stages as the command line writes them: `TYPE[:key=value,...]`. */
import { UsageError } from './errors.ts';
import { formatValue, readValues } from './param-values.ts';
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

/** Leaves out the parameters that have their default. */
export function formatStage(spec: StageSpec): string {
  const { type, params } = findStage(spec.type);
  const pairs = Object.entries(readValues(`Stage ${type}`, params, spec.params ?? {}))
    .filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(params[key].default))
    .map(([key, value]) => `${key}=${formatValue(params[key], value)}`);
  return pairs.length > 0 ? `${type}:${pairs.join(',')}` : type;
}
