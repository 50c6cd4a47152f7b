/** The render plan for what is heard, kept up to date. */
import { create } from 'zustand';
import { parseLayout, usualLayout } from '../../dsp/core/layout-text.ts';
import type { Layout } from '../../dsp/core/layouts.ts';
import { MAX_STEMS } from '../../dsp/core/limits.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import type { LiveSource, SourceInfo } from '../../main/api/schemas/sources.ts';
import { wantsMicrophones } from '../../main/plan/decoding.ts';
import { type StemPlan, stemSettingsOf } from '../../main/plan/mix.ts';
import { NO_SOURCE_FORMAT, planRender, type Track, trackOf } from '../../main/plan/plan.ts';
import type { ProcessingPlan } from '../../main/plan/processing.ts';
import { useProject } from './project.ts';
import { filesOf, isMixing, shownChain } from './shown-chain.ts';
import { activeInfo, activeSourceOf, durationOf, inspectionOf, useInspections } from './source-info.ts';

/** The shown stages' values and layouts. In a mix, `input` is the layout of the stems' sum. */
export interface ShownPlan extends ProcessingPlan {
  /** How many of the first stages are one stem's, and where that stem starts. */
  readonly stemStageCount: number;
  readonly stemStartS: number;
}

interface ShownMix {
  /** By source. A stem that is not open has none. */
  readonly stems: Readonly<Record<string, StemPlan | undefined>>;
  readonly sampleRate: number;
  /** 0 while it is not known. */
  readonly lengthS: number;
}

type StemTrack = Track & { readonly sourceId: string };

const NO_STEM = { stemStageCount: 0, stemStartS: 0 };

export const usePlan = create<ShownPlan>(() => ({ ...planRender({ tracks: [], chain: [] }).processing, ...NO_STEM }));
export const useMix = create<{ mix: ShownMix | null }>(() => ({ mix: null }));

/** Of the mix, or else of the active file. 0 while it is not known. */
export const programmeLengthS = (): number => useMix.getState().mix?.lengthS ?? durationOf(activeInfo());

function liveLayout({ inputLayout, channels }: LiveSource): Layout {
  try {
    return inputLayout ? parseLayout(inputLayout) : usualLayout(channels.length);
  } catch {
    // The engine reports a layout that it cannot read.
    return usualLayout(channels.length);
  }
}

/** A microphone stage takes an Ambisonic source undecoded. */
function trackInto(chain: readonly StageSpec[], info: SourceInfo): Track {
  return trackOf(
    info.immersive && wantsMicrophones(chain) ? { ...info, layout: info.immersive.microphoneLayout } : info,
  );
}

/** A source that is not open yet keeps the layout before it, so that the chain does not flicker. */
export function activeTrack(): Track {
  const source = activeSourceOf(useProject.getState());
  const info = activeInfo();
  if (info) return trackInto(shownChain().stages, info);
  const before = useMix.getState().mix ? NO_SOURCE_FORMAT.layout : usePlan.getState().input;
  return {
    name: '',
    format: { ...NO_SOURCE_FORMAT, layout: source?.kind === 'live' ? liveLayout(source) : before },
    files: [],
  };
}

/** The stems that are open, and the active one in any case, since its stages are shown. */
export function stemTracks(): StemTrack[] {
  const project = useProject.getState();
  const files = filesOf(project);
  return stemSettingsOf(files).flatMap((stem, index): StemTrack[] => {
    const sourceId = files[index].id;
    const info = index <= MAX_STEMS && inspectionOf(useInspections.getState(), files[index])?.info;
    if (info) return [{ ...trackInto(stem.chain, info), stem, sourceId }];
    const unopened = { name: '', format: { ...NO_SOURCE_FORMAT, frames: 0 }, files: [], stem, sourceId };
    return sourceId === project.activeSourceId ? [unopened] : [];
  });
}

function planOfMix(): ShownPlan {
  const { chain, activeSourceId } = useProject.getState();
  const tracks = stemTracks();
  const { mix, processing } = planRender({ tracks, chain });
  const { sampleRate, frames } = processing.context.format;
  const stems = Object.fromEntries(tracks.map(({ sourceId }, index) => [sourceId, mix?.stems[index]]));
  const { processing: own, startFrame } = stems[activeSourceId as string] as StemPlan;
  const stemStageCount = own.stages.length;
  useMix.setState({ mix: { stems, sampleRate, lengthS: (frames ?? 0) / sampleRate } });
  return {
    ...processing,
    stages: [...own.stages, ...processing.stages.map((stage) => ({ ...stage, index: stemStageCount + stage.index }))],
    specs: shownChain().stages,
    stemStageCount,
    stemStartS: startFrame / sampleRate,
  };
}

/** The views show nothing of a plan that depends on more than this and the stages, and must not render for less. */
const outlineOf = ({ input, stages, stemStageCount, stemStartS }: ShownPlan): string =>
  [input.name, stages[0]?.input.name, stemStageCount, stemStartS].join(' ');

function replan(): void {
  const before = usePlan.getState();
  const { stages: chain } = shownChain();
  const isMix = isMixing(useProject.getState());
  if (!isMix && useMix.getState().mix) useMix.setState({ mix: null });
  const plan = isMix ? planOfMix() : { ...planRender({ tracks: [activeTrack()], chain }).processing, ...NO_STEM };
  if (chain !== before.specs || outlineOf(plan) !== outlineOf(before)) usePlan.setState(plan, true);
}

useProject.subscribe(replan);
useInspections.subscribe(replan);
