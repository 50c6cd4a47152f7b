/** The render plan for the active source, kept up to date. */
import { create } from 'zustand';
import { parseLayout, usualLayout } from '../../dsp/core/layout-text.ts';
import type { Layout } from '../../dsp/core/layouts.ts';
import type { LiveSource } from '../../main/api/schemas/sources.ts';
import { NO_SOURCE_FORMAT, planRender, type Track, trackOf } from '../../main/plan/plan.ts';
import type { ProcessingPlan } from '../../main/plan/processing.ts';
import { useProject } from './project.ts';
import { activeInfo, activeSourceOf, useInspections } from './source-info.ts';

/** The chain's values and layouts. */
export const usePlan = create<ProcessingPlan>(() => planRender({ tracks: [], chain: [] }).processing);

function liveLayout({ inputLayout, channels }: LiveSource): Layout {
  try {
    return inputLayout ? parseLayout(inputLayout) : usualLayout(channels.length);
  } catch {
    // The engine reports a layout that it cannot read.
    return usualLayout(channels.length);
  }
}

/** A source that is not open yet keeps the layout before it, so that the chain does not flicker. */
export function activeTrack(): Track {
  const source = activeSourceOf(useProject.getState());
  const info = activeInfo();
  if (info) return trackOf(info);
  const layout = source?.kind === 'live' ? liveLayout(source) : usePlan.getState().input;
  return { name: '', format: { ...NO_SOURCE_FORMAT, layout }, files: [] };
}

function replan(): void {
  const { chain } = useProject.getState();
  const track = activeTrack();
  const before = usePlan.getState();
  // The views show nothing of the plan that depends on more than this, and must not render for less.
  if (chain === before.specs && track.format.layout.name === before.input.name) return;
  usePlan.setState(planRender({ tracks: [track], chain }).processing, true);
}

useProject.subscribe(replan);
useInspections.subscribe(replan);
