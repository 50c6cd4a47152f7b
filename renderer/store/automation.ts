/** Edits to automation lanes, and the values that they have at the playhead. */
import { useStore } from 'zustand';
import { type Automation, canAutomate, type Lane, type Point, valueAt } from '../../dsp/core/automation.ts';
import { MAX_AUTOMATION_POINTS } from '../../dsp/core/limits.ts';
import type { NumberParam } from '../../dsp/core/params.ts';
import { STAGES } from '../../dsp/stages/index.ts';
import type { ChainItem } from '../../main/api/schemas/chain.ts';
import { notify } from './notices.ts';
import { usePlan } from './plan.ts';
import { position } from './position.ts';

/** A control that goes on moving within this time goes on setting one point, though the playhead moves. */
const SAME_MOVE_MS = 700;

export function automatableParams(type: string): [string, NumberParam][] {
  const params = STAGES.find((stage) => stage.type === type)?.params ?? {};
  return Object.entries(params).filter((entry): entry is [string, NumberParam] => canAutomate(entry[1]));
}

export const toMs = (timeS: number): number => Math.max(0, Math.round(1000 * timeS) / 1000);

/** A file written by hand may have its points in any order. */
export const sorted = (lane: Lane): Lane => lane.toSorted((a, b) => a[0] - b[0]);

/** Where time 0 of a stage's lanes is on the timeline: a stem's own stages move with the stem. */
export function laneOriginS(index: number): number {
  const { stemStageCount, stemStartS } = usePlan.getState();
  return index < stemStageCount ? stemStartS : 0;
}

/** A point at the same time is replaced. */
export function withPoint(lane: Lane, point: Point): Lane {
  const others = lane.filter(([timeS]) => timeS !== point[0]);
  if (others.length < MAX_AUTOMATION_POINTS) return sorted([...others, point]);
  notify(`A lane holds up to ${MAX_AUTOMATION_POINTS} points; delete some first.`, 'problem');
  return lane;
}

/** A lane with no points is removed. */
export function withLane({ automation }: ChainItem, name: string, lane: Lane): ChainItem['automation'] {
  const lanes = Object.entries({ ...automation, [name]: lane }).filter(([, points]) => points.length > 0);
  return lanes.length > 0 ? Object.fromEntries(lanes) : undefined;
}

let lastMove = { stageId: undefined as string | undefined, timeS: 0, atMs: Number.NEGATIVE_INFINITY };

/** The time at which a move of this stage's controls sets a point. */
export function timeOfMove(item: ChainItem, index: number, isPlaying: boolean): number {
  const atMs = performance.now();
  const isSameMove = isPlaying && item.id === lastMove.stageId && atMs - lastMove.atMs < SAME_MOVE_MS;
  lastMove = {
    stageId: item.id,
    atMs,
    timeS: isSameMove ? lastMove.timeS : toMs(position.getState() - laneOriginS(index)),
  };
  return lastMove.timeS;
}

/** Each automated parameter's value at the playhead. It renders again only when one has moved by a tenth of a step. */
export function useAutomatedValues(
  type: string,
  automation: Automation | undefined,
  originS: number,
): Record<string, number> {
  const text = useStore(position, (nowS) => {
    if (!automation) return '{}';
    const values = automatableParams(type).flatMap(([name, { step }]) => {
      const lane = automation[name];
      return lane
        ? [[name, Number(((Math.round((10 * valueAt(lane, nowS - originS)) / step) * step) / 10).toFixed(6))]]
        : [];
    });
    return JSON.stringify(Object.fromEntries(values));
  });
  return JSON.parse(text);
}
