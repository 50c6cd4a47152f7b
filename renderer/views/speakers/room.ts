/** Which speakers the view shows, where their levels come from, and which stage places them. */
import { layoutOf } from '../../../dsp/core/layout-text.ts';
import type { Layout, Speaker } from '../../../dsp/core/layouts.ts';
import { abilitiesOf, type PlannedStage, planChain } from '../../../dsp/core/plan.ts';
import { StageFitError } from '../../../dsp/core/stage.ts';
import { addStage, applyFix, changedParams, setStageParams, stageLabel } from '../../store/chain.ts';
import { notify } from '../../store/notices.ts';
import { type ShownPlan, usePlan } from '../../store/plan.ts';

export interface Room {
  readonly layout: Layout;
  /** The stage whose `layout` key places these speakers. */
  readonly placer: PlannedStage | null;
  /** A binaural stage that plays them as virtual speakers. */
  readonly binaural: PlannedStage | null;
  /** An upmix feeds them, and tells direct from diffuse. */
  readonly isSplit: boolean;
  /** The frame's levels that are these speakers' own, if any are. */
  readonly levels: 'input' | 'output' | null;
}

/** A mix's speakers are those of all its stems, so no one stem's stage places them. */
export function roomOf({ stages, output, stemStageCount }: ShownPlan): Room {
  const mixers = stages.slice(stemStageCount).filter((stage) => stage.active && !abilitiesOf(stage).keepsChannels);
  const binaural =
    mixers.length > 0 && abilitiesOf(mixers[mixers.length - 1]).isBinaural ? (mixers.pop() ?? null) : null;
  const last = mixers.at(-1);
  return {
    layout: binaural?.input ?? output,
    placer: last && abilitiesOf(last).placesSpeakers ? last : null,
    binaural,
    isSplit: last !== undefined && abilitiesOf(last).splitsAmbience === true && last.input.name !== last.output.name,
    levels: binaural ? (last ? null : 'input') : 'output',
  };
}

function addPlacer(room: Room, layout: Layout): void {
  const growth = layout.speakers.length - room.layout.speakers.length;
  const type = growth > 0 ? 'upmix' : growth < 0 ? 'downmix' : 'matrix';
  const { stages, stemStageCount } = usePlan.getState();
  // A limiter or a speaker alignment at the end of the chain stays there.
  const afterLastMixer = 1 + stages.findLastIndex((stage) => !abilitiesOf(stage).keepsChannels);
  addStage({ type, params: { layout: layout.name } }, room.binaural?.index ?? Math.max(stemStageCount, afterLastMixer));
  notify(`The new ${stageLabel(type)} stage in the chain holds this layout.`);
}

function movePlacer({ index, type, input }: PlannedStage, layout: Layout): void {
  const change = { layout: layout.name };
  const [{ problem }] = planChain([{ type, params: changedParams(index, change) }], input).stages;
  if (problem instanceof StageFitError && problem.fix?.kind === 'replace') applyFix(index, problem.fix);
  else if (problem) notify(problem.message);
  else setStageParams(index, change);
}

export function setSpeakers(speakers: readonly Speaker[]): void {
  const room = roomOf(usePlan.getState());
  const layout = layoutOf(speakers);
  if (layout.name === room.layout.name) return;
  if (room.placer) movePlacer(room.placer, layout);
  else addPlacer(room, layout);
}
