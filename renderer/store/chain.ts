/** Edits to the chain. A stage is named by its place, as in the plan and in meter frames. */

import { create } from 'zustand';
import { layoutsLabel } from '../../dsp/core/layout-matrices.ts';
import { MAX_STAGES } from '../../dsp/core/limits.ts';
import { isMatrixByLayout } from '../../dsp/core/param-values.ts';
import type { ParamValue, ParamValues } from '../../dsp/core/params.ts';
import { findStage } from '../../dsp/core/plan.ts';
import type { StageFix, StageSpec } from '../../dsp/core/stage.ts';
import { STAGES } from '../../dsp/stages/index.ts';
import type { ChainItem } from '../../main/api/schemas/chain.ts';
import { notify } from './notices.ts';
import { usePlan } from './plan.ts';
import { editProject, useProject } from './project.ts';

/** `undefined` returns a key to its default. */
export type ParamChange = Readonly<Record<string, ParamValue | undefined>>;

const useSelection = create<{ stageId: string | null }>(() => ({ stageId: null }));

export const newId = (): string => crypto.randomUUID().slice(0, 8);
export const stageLabel = (type: string): string => STAGES.find((stage) => stage.type === type)?.label ?? type;

const currentChain = (): ChainItem[] => useProject.getState().chain;

export function toItem(spec: StageSpec): ChainItem {
  return { id: newId(), type: spec.type, params: mergeParams({}, spec.params as ParamValues), bypass: !!spec.bypass };
}

export function mergeParams(params: ChainItem['params'], change: ParamChange): ChainItem['params'] {
  const entries = Object.entries({ ...params, ...change }).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as ChainItem['params'];
}

/** The place of the selected stage: the first unless another was chosen, and `null` in an empty chain. */
export function useSelectedStage(): number | null {
  const stageId = useSelection((selection) => selection.stageId);
  return useProject(({ chain }) =>
    chain.length === 0
      ? null
      : Math.max(
          0,
          chain.findIndex((item) => item.id === stageId),
        ),
  );
}

export function selectStage(index: number): void {
  useSelection.setState({ stageId: currentChain()[index]?.id ?? null });
}

function editStage(label: string, index: number, change: Partial<ChainItem>): void {
  editProject(label, { chain: currentChain().with(index, { ...currentChain()[index], ...change }) });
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

/** All the calls that one drag makes are one step to undo. */
export function setStageParams(index: number, change: ParamChange): void {
  editStage(`change to ${stageLabel(currentChain()[index].type)}`, index, { params: changedParams(index, change) });
}

export function resetStage(index: number): void {
  editStage(`reset of ${stageLabel(currentChain()[index].type)}`, index, { params: {} });
}

export function setBypass(index: number, bypass: boolean): void {
  editStage(`bypass of ${stageLabel(currentChain()[index].type)}`, index, { bypass });
}

/** Adds the stage at `index`, or at the end, and selects it. */
export function addStage(spec: StageSpec, index: number = currentChain().length): void {
  if (currentChain().length >= MAX_STAGES) {
    notify(`A chain holds up to ${MAX_STAGES} stages; remove one first.`, 'problem');
    return;
  }
  editProject(`adding ${stageLabel(spec.type)}`, { chain: currentChain().toSpliced(index, 0, toItem(spec)) });
  selectStage(index);
}

export function removeStage(index: number): void {
  editProject(`removing ${stageLabel(currentChain()[index].type)}`, { chain: currentChain().toSpliced(index, 1) });
}

export function moveStage(from: number, to: number): void {
  const chain = currentChain();
  if (to < 0 || to >= chain.length) return;
  editProject('reordering', { chain: chain.toSpliced(from, 1).toSpliced(to, 0, chain[from]) });
}

export function applyFix(index: number, fix: StageFix): void {
  if (fix.kind === 'setParams') setStageParams(index, fix.params);
  else if (fix.kind === 'insertBefore') addStage(fix.stage, index);
  else editStage('replacing a stage', index, { ...toItem(fix.stage), id: currentChain()[index].id });
}

/** The first switch starts the other snapshot as a copy. */
export function switchSnapshot(activeSnapshot: 'A' | 'B'): void {
  const project = useProject.getState();
  if (project.activeSnapshot === activeSnapshot) return;
  editProject('snapshot switch', {
    activeSnapshot,
    chain: project.otherSnapshot ?? project.chain,
    otherSnapshot: project.chain,
  });
}

export function copyToOtherSnapshot(): void {
  editProject('snapshot copy', { otherSnapshot: currentChain() });
}
