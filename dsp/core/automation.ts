/** Parameters that change with time. A lane is linear between its points, and level before and after them. */
import { messageOf, suggest, UsageError } from './errors.ts';
import { MAX_AUTOMATION_POINTS, MAX_TIME_S } from './limits.ts';
import { readValue } from './param-values.ts';
import type { NumberParam, Param, Params } from './params.ts';

export type Point = readonly [timeS: number, value: number];
/** In order of time. Two points at one time make a step. */
export type Lane = readonly Point[];
export type Automation = Readonly<Record<string, Lane>>;

const SHORTEST_SEGMENT_S = 0.005;
/** A change of more than `STEP_SIZE` of a parameter's steps within less than that takes this long instead. */
const STEP_S = 0.02;
const STEP_SIZE = 4;

export const canAutomate = (param: Param): param is NumberParam =>
  param.type === 'number' && !param.integer && !param.setsLatency;

export const isAutomated = ({ automation }: { readonly automation?: Automation }): boolean =>
  Object.values(automation ?? {}).some((lane) => lane.length > 0);

/** How many of the times that `timeAt` gives, in rising order, are at or before `time`. */
export function countUpTo<List extends ArrayLike<unknown>>(
  list: List,
  timeAt: (list: List, index: number) => number,
  time: number,
): number {
  let low = 0;
  for (let high = list.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (timeAt(list, middle) <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

const timeOfPoint = (lane: Lane, index: number): number => lane[index][0];

/** The lane must have a point. */
export function valueAt(lane: Lane, timeS: number): number {
  const next = countUpTo(lane, timeOfPoint, timeS);
  if (next === 0) return lane[0][1];
  const from = lane[next - 1];
  if (next === lane.length) return from[1];
  const to = lane[next];
  return from[1] + ((to[1] - from[1]) * (timeS - from[0])) / (to[0] - from[0]);
}

/** The same line, with each step turned into a ramp that does not click. */
export function withoutSteps(lane: Lane, { step }: NumberParam): Lane {
  const kept = [lane[0]];
  let skippedUntilS = Number.NEGATIVE_INFINITY;
  for (const point of lane.slice(1)) {
    if (point[0] <= skippedUntilS) continue;
    const [lastS, lastValue] = kept[kept.length - 1];
    if (point[0] >= lastS + SHORTEST_SEGMENT_S) kept.push(point);
    else {
      const isStep = Math.abs(valueAt(lane, lastS + SHORTEST_SEGMENT_S) - lastValue) > STEP_SIZE * step;
      skippedUntilS = lastS + (isStep ? STEP_S : SHORTEST_SEGMENT_S);
      kept.push([skippedUntilS, valueAt(lane, skippedUntilS)]);
    }
  }
  return kept;
}

function readLane(param: Param, given: unknown): Lane {
  if (!Array.isArray(given)) throw new UsageError('give a list of [seconds, value] points.');
  if (given.length > 0 && !canAutomate(param))
    throw new UsageError('it cannot change while the stage runs; remove its automation, and set one value.');
  if (given.length > MAX_AUTOMATION_POINTS)
    throw new UsageError(`it has ${given.length} points, and the limit is ${MAX_AUTOMATION_POINTS}; thin them out.`);
  const points = given.map((point): Point => {
    if (!Array.isArray(point) || point.length !== 2 || !point.every(Number.isFinite))
      throw new UsageError('each point must be two numbers, [seconds, value].');
    if (point[0] < 0 || point[0] > MAX_TIME_S)
      throw new UsageError(`a point is at ${point[0]} s; give a time from 0 to ${MAX_TIME_S} s.`);
    return [point[0], readValue(param, point[1]) as number];
  });
  return points.sort((a, b) => a[0] - b[0]);
}

/** Checks each lane and sorts it. Lanes with no points are left out. `owner` names the stage in errors. */
export function readAutomation(owner: string, params: Params, given: Readonly<Record<string, unknown>>): Automation {
  const lanes = Object.entries(given).map(([name, lane]): [string, Lane] => {
    if (!Object.hasOwn(params, name))
      throw new UsageError(`${owner} has no parameter "${name}" to automate. ${suggest(name, Object.keys(params))}`);
    try {
      return [name, readLane(params[name], lane)];
    } catch (error) {
      throw new UsageError(`${owner}, automation of ${name}: ${messageOf(error)}`);
    }
  });
  return Object.fromEntries(lanes.filter(([, lane]) => lane.length > 0));
}

/** Each automated parameter's value at one time. */
export function valuesAt(automation: Automation, timeS: number): Record<string, number> {
  return Object.fromEntries(Object.entries(automation).map(([name, lane]) => [name, valueAt(lane, timeS)]));
}
