/** Lanes as a path through a limited number of settings, so that each setting can be designed before the audio runs. */
import { type Automation, valueAt } from '../core/automation.ts';
import { PeriphonError } from '../core/errors.ts';
import type { NumberParam, Params } from '../core/params.ts';
import { clamp } from '../core/units.ts';

export interface SettingsPath {
  /** Each holds a value for every lane. */
  readonly settings: readonly Readonly<Record<string, number>>[];
  /** In rising order. At `timesS[i]` the lanes are at `settings[indices[i]]`. */
  readonly timesS: Float64Array;
  readonly indices: Uint16Array;
  /** Between the points, values are rounded to this many of each parameter's steps. */
  readonly stepsApart: number;
}

export interface PathLimits {
  readonly maxSettings: number;
  readonly shortestIntervalS: number;
}

const FINEST_STEPS = 0.2;
/** Up to this rounding, the values at the points are still exact. */
const EXACT_UP_TO_STEPS = 8;
/** A parameter's range is never cut into fewer parts. */
const FEWEST_PARTS = 8;

const coarsestSteps = ({ min, max, step }: NumberParam): number => (max - min) / step / FEWEST_PARTS;

function tracePath(lanes: Automation, params: Params, limits: PathLimits, stepsApart: number): SettingsPath | null {
  const names = Object.keys(lanes);
  const ranges = names.map((name) => params[name] as NumberParam);
  const quanta = ranges.map((range) => range.step * Math.min(stepsApart, coarsestSteps(range)));
  const at = (timeS: number): number[] => names.map((name) => valueAt(lanes[name], timeS));
  const exactValues = names.map(
    (name) => new Set(stepsApart <= EXACT_UP_TO_STEPS ? lanes[name].map(([, v]) => v) : []),
  );
  const round = (value: number, lane: number): number =>
    exactValues[lane].has(value)
      ? value
      : clamp(Number((Math.round(value / quanta[lane]) * quanta[lane]).toFixed(6)), ranges[lane].min, ranges[lane].max);
  const corners = [...new Set(names.flatMap((name) => lanes[name].map(([timeS]) => timeS)))].sort((a, b) => a - b);
  const known = new Map<string, number>();
  const settings: Record<string, number>[] = [];
  const timesS: number[] = [];
  const indices: number[] = [];
  for (const [corner, endS] of corners.entries()) {
    const startS = corners[corner - 1] ?? endS;
    const [from, to] = [at(startS), at(endS)];
    const mostQuanta = Math.max(...to.map((value, lane) => Math.abs(value - from[lane]) / quanta[lane]));
    const parts = Math.max(1, Math.min(Math.round(mostQuanta), Math.floor((endS - startS) / limits.shortestIntervalS)));
    for (let part = 1; part <= parts; part++) {
      const timeS = part === parts ? endS : startS + ((endS - startS) * part) / parts;
      const values = at(timeS).map(round);
      const key = values.join();
      if (!known.has(key)) {
        if (settings.length === limits.maxSettings) return null;
        known.set(key, settings.push(Object.fromEntries(names.map((name, lane) => [name, values[lane]]))) - 1);
      }
      timesS.push(timeS);
      indices.push(known.get(key) as number);
    }
  }
  return { settings, timesS: Float64Array.from(timesS), indices: Uint16Array.from(indices), stepsApart };
}

/** The finest path that keeps within the limits. */
export function settingsPathOf(lanes: Automation, params: Params, limits: PathLimits): SettingsPath {
  const names = Object.keys(lanes);
  const coarsest = Math.max(EXACT_UP_TO_STEPS, ...names.map((name) => coarsestSteps(params[name] as NumberParam)));
  for (let stepsApart = FINEST_STEPS; ; stepsApart = stepsApart < 1 ? Math.min(1, stepsApart + 0.4) : 2 * stepsApart) {
    const path = tracePath(lanes, params, limits, stepsApart);
    if (path) return path;
    if (stepsApart > coarsest) {
      throw new PeriphonError(
        `The automation of ${names.join(', ')} passes through more than ${limits.maxSettings} combinations of values, which is the limit for this stage; move fewer of them at once.`,
      );
    }
  }
}
