/** Edits to the chain. A stage is named by its place among the shown stages, as in the plan and in meter frames. */

import { create } from 'zustand';
import type { Lane } from '../../dsp/core/automation.ts';
import { layoutsLabel } from '../../dsp/core/layout-matrices.ts';
import { MAX_STAGES } from '../../dsp/core/limits.ts';
import { isMatrixByLayout } from '../../dsp/core/param-values.ts';
import type { ParamValue, ParamValues } from '../../dsp/core/params.ts';
import { abilitiesOf, findStage } from '../../dsp/core/plan.ts';
import type { StageFix, StageSpec } from '../../dsp/core/stage.ts';
import { STAGES } from '../../dsp/stages/index.ts';
import type { ChainItem } from '../../main/api/schemas/chain.ts';
import { automatableParams, timeOfMove, withLane, withPoint } from './automation.ts';
import { useEngine } from './engine.ts';
import { notify } from './notices.ts';
import { usePlan } from './plan.ts';
import { editProject, useProject } from './project.ts';
import { type ChainPart, isMixing, partAt, setChainPart, shownChain, useShownChain } from './shown-chain.ts';

/** `undefined` returns a key to its default. */
export type ParamChange = Readonly<Record<string, ParamValue | undefined>>;

const useSelection = create<{ stageId: string | null }>(() => ({ stageId: null }));

export const newId = (): string => crypto.randomUUID().slice(0, 8);
export const stageLabel = (type: string): string => STAGES.find((stage) => stage.type === type)?.label ?? type;

const currentChain = (): ChainItem[] => shownChain().stages;

export function toItem(spec: StageSpec): ChainItem {
  const { type, bypass, automation } = spec as ChainItem;
  return {
    id: newId(),
    type,
    params: mergeParams({}, spec.params as ParamValues),
    bypass: !!bypass,
    ...(automation && { automation }),
  };
}

export function mergeParams(params: ChainItem['params'], change: ParamChange): ChainItem['params'] {
  const entries = Object.entries({ ...params, ...change }).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as ChainItem['params'];
}

/** The place of the selected stage: the first unless another was chosen, and `null` in an empty chain. */
export function useSelectedStage(): number | null {
  const stageId = useSelection((selection) => selection.stageId);
  const { stages } = useShownChain();
  return stages.length === 0
    ? null
    : Math.max(
        0,
        stages.findIndex((item) => item.id === stageId),
      );
}

export function selectStage(index: number): void {
  useSelection.setState({ stageId: currentChain()[index]?.id ?? null });
}

/** `edit` gets the stages of the part that holds the place `index`, and that place within them. */
function editPart(label: string, index: number, edit: (stages: ChainItem[], place: number) => ChainItem[]): void {
  const { part, firstIndex } = partAt(index);
  setChainPart(label, part, edit(shownChain()[part] ?? [], index - firstIndex));
}

function editStage(label: string, index: number, change: Partial<ChainItem>): void {
  editPart(label, index, (stages, place) => stages.with(place, { ...stages[place], ...change }));
}

/**
 * The stage's parameters after a change, with every edited matrix filed under the layouts that it has now, so that it
 * is kept while other layouts are in use.
 */
export function changedParams(index: number, change: ParamChange): ChainItem['params'] {
  const { type, params } = currentChain()[index];
  const stage = usePlan.getState().stages[index];
  const merged = mergeParams(params, change);
  if (!stage?.active) return merged;
  const declaration = findStage(type);
  const label = layoutsLabel(declaration, stage.input, stage);
  const filed = Object.keys(declaration.params)
    .filter((name) => declaration.params[name].type === 'matrix')
    .map((name) => {
      const stored = params[name];
      const { [label]: _replaced, ...others } = isMatrixByLayout(stored) ? stored : ({} as Record<string, unknown>);
      const matrix = name in change ? change[name] : stage.values[name];
      const matrices = matrix ? { ...others, [label]: matrix } : others;
      return [name, Object.keys(matrices).length > 0 ? matrices : undefined];
    });
  return mergeParams(merged, Object.fromEntries(filed));
}

/** All the calls that one drag makes are one step to undo. An automated parameter gets a point at the playhead. */
export function setStageParams(index: number, change: ParamChange): void {
  let item = currentChain()[index];
  const fixed: Record<string, ParamValue | undefined> = { ...change };
  for (const [name, param] of automatableParams(item.type)) {
    const lane = item.automation?.[name];
    if (!lane || !(name in change)) continue;
    const timeS = timeOfMove(item, index, useEngine.getState().state === 'playing');
    const value = (change[name] === undefined ? param.default : change[name]) ?? param.min;
    item = { ...item, automation: withLane(item, name, withPoint(lane, [timeS, value as number])) };
    delete fixed[name];
  }
  editStage(`change to ${stageLabel(item.type)}`, index, { ...item, params: changedParams(index, fixed) });
}

/** `label` finishes "Undo …". With no points, the parameter has its own value back. */
export function setLane(label: string, index: number, name: string, lane: Lane): void {
  editStage(label, index, { automation: withLane(currentChain()[index], name, lane) });
}

export function resetStage(index: number): void {
  editStage(`reset of ${stageLabel(currentChain()[index].type)}`, index, { params: {}, automation: undefined });
}

export function setBypass(index: number, bypass: boolean): void {
  editStage(`bypass of ${stageLabel(currentChain()[index].type)}`, index, { bypass });
}

/** In a mix that has surrounds, a stage that places sound starts with the mix's speakers. */
export function withMixLayout(spec: StageSpec): StageSpec {
  const { input } = usePlan.getState();
  const { placesSource, splitsAmbience } = abilitiesOf(spec);
  const follows = (placesSource || splitsAmbience) && isMixing(useProject.getState()) && input.speakers.length > 3;
  return follows ? { ...spec, params: { ...spec.params, layout: input.name } } : spec;
}

/** Adds the stage at `index`, or at the end, and selects it. `part` decides where the two parts meet. */
export function addStage(
  spec: StageSpec,
  index: number = currentChain().length,
  part: ChainPart = partAt(index).part,
): void {
  if (currentChain().length >= MAX_STAGES) {
    notify(`A chain holds up to ${MAX_STAGES} stages; remove one first.`, 'problem');
    return;
  }
  const shown = shownChain();
  const place = part === 'own' ? index : index - (shown.own?.length ?? 0);
  setChainPart(`adding ${stageLabel(spec.type)}`, part, (shown[part] ?? []).toSpliced(place, 0, toItem(spec)));
  selectStage(index);
}

export function removeStage(index: number): void {
  editPart(`removing ${stageLabel(currentChain()[index].type)}`, index, (stages, place) => stages.toSpliced(place, 1));
}

/** A stage stays within its part. */
export function moveStage(from: number, to: number): void {
  if (to < 0 || to >= currentChain().length || partAt(to).part !== partAt(from).part) return;
  editPart('reordering', from, (stages, place) =>
    stages.toSpliced(place, 1).toSpliced(place + to - from, 0, stages[place]),
  );
}

export function applyFix(index: number, fix: StageFix): void {
  if (fix.kind === 'setParams') setStageParams(index, fix.params);
  else if (fix.kind === 'insertBefore') addStage(fix.stage, index);
  else
    editStage('replacing a stage', index, {
      automation: undefined,
      ...toItem(fix.stage),
      id: currentChain()[index].id,
    });
}

/** The first switch starts the other snapshot as a copy. */
export function switchSnapshot(activeSnapshot: 'A' | 'B'): void {
  const project = useProject.getState();
  if (project.activeSnapshot === activeSnapshot) return;
  editProject('snapshot switch', {
    activeSnapshot,
    chain: project.otherSnapshot ?? project.chain,
    otherSnapshot: project.chain,
    sources: project.sources.map((source) =>
      source.kind === 'file' && source.chain
        ? { ...source, chain: source.otherSnapshot ?? source.chain, otherSnapshot: source.chain }
        : source,
    ),
  });
}

export function copyToOtherSnapshot(): void {
  const { chain, sources } = useProject.getState();
  editProject('snapshot copy', {
    otherSnapshot: chain,
    sources: sources.map((source) =>
      source.kind === 'file' && source.chain ? { ...source, otherSnapshot: source.chain } : source,
    ),
  });
}
