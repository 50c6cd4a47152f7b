/** The chain's values and layouts for the active source, kept up to date. */
import { create } from 'zustand';
import { parseLayout, usualLayout } from '../../dsp/core/layout-text.ts';
import type { Layout } from '../../dsp/core/layouts.ts';
import { type ChainPlan, planChain } from '../../dsp/core/plan.ts';
import { useProject } from './project.ts';
import { activeSourceOf, inspectionOf, useInspections } from './source-info.ts';

export const usePlan = create<ChainPlan>(() => planChain([], parseLayout('2.0')));

/** A source that is not open yet keeps the layout before it, so that the chain does not flicker. */
function inputLayout(): Layout {
  const source = activeSourceOf(useProject.getState());
  if (source?.kind === 'live') {
    try {
      return source.inputLayout ? parseLayout(source.inputLayout) : usualLayout(source.channels.length);
    } catch {
      // The engine reports a layout that it cannot read.
      return usualLayout(source.channels.length);
    }
  }
  const info = inspectionOf(useInspections.getState(), source)?.info;
  return info ? parseLayout(info.layout) : usePlan.getState().input;
}

function replan(hasNewChain: boolean): void {
  const input = inputLayout();
  if (hasNewChain || input.name !== usePlan.getState().input.name) {
    usePlan.setState(planChain(useProject.getState().chain, input), true);
  }
}

useProject.subscribe((project, before) => replan(project.chain !== before.chain));
useInspections.subscribe(() => replan(false));
