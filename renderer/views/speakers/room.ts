/** Which speakers the view shows, where their levels come from, and which stage places them. */
import { layoutOf } from '../../../dsp/core/layout-text.ts';
import { channelNames, type Layout, type Speaker } from '../../../dsp/core/layouts.ts';
import { type ChainPlan, findStage, type PlannedStage, planChain } from '../../../dsp/core/plan.ts';
import { StageFitError } from '../../../dsp/core/stage.ts';
import { addStage, applyFix, mergeParams, type ParamChange, setStageParams, stageLabel } from '../../store/chain.ts';
import { setListening } from '../../store/monitor.ts';
import { notify } from '../../store/notices.ts';
import { usePlan } from '../../store/plan.ts';
import { useProject } from '../../store/project.ts';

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

const PLACERS = ['upmix', 'downmix', 'matrix'];
/** These leave each channel's sound in its channel. */
const CHANNEL_WISE = ['gain', 'limiter', 'eq', 'speakers', 'room'];

export function roomOf({ stages, output }: ChainPlan): Room {
  const mixers = stages.filter((stage) => stage.active && !CHANNEL_WISE.includes(stage.type));
  const binaural = mixers.at(-1)?.type === 'binaural' ? (mixers.pop() ?? null) : null;
  const last = mixers.at(-1);
  return {
    layout: binaural?.input ?? output,
    placer: last && PLACERS.includes(last.type) ? last : null,
    binaural,
    isSplit: last?.type === 'upmix' && last.input.name !== last.output.name,
    levels: binaural ? (last ? null : 'input') : 'output',
  };
}

function addPlacer(room: Room, layout: Layout): void {
  const growth = layout.speakers.length - room.layout.speakers.length;
  const type = growth > 0 ? 'upmix' : growth < 0 ? 'downmix' : 'matrix';
  const { stages } = usePlan.getState();
  // A limiter or a speaker alignment at the end of the chain stays there.
  const afterLastMixer = 1 + stages.findLastIndex((stage) => !CHANNEL_WISE.includes(stage.type));
  addStage({ type, params: { layout: layout.name } }, room.binaural?.index ?? afterLastMixer);
  notify(`The new ${stageLabel(type)} stage in the chain holds this layout.`);
}

function movePlacer({ index, type, input, output, values }: PlannedStage, layout: Layout): void {
  const problemWith = (change: ParamChange): PlannedStage['problem'] =>
    planChain([{ type, params: mergeParams(useProject.getState().chain[index].params, change) }], input).stages[0]
      .problem;
  const matrixKeys = Object.keys(values).filter((key) => findStage(type).params[key].type === 'matrix' && values[key]);
  const moved = { layout: layout.name };
  const keepsMatrices = channelNames(layout).join() === channelNames(output).join() && !problemWith(moved);
  const change = keepsMatrices ? moved : { ...moved, ...Object.fromEntries(matrixKeys.map((key) => [key, undefined])) };
  const problem = problemWith(change);
  if (problem instanceof StageFitError && problem.fix?.kind === 'replace') applyFix(index, problem.fix);
  else if (problem) notify(problem.message);
  else {
    setStageParams(index, change);
    if (!keepsMatrices && matrixKeys.length > 0)
      notify('The edited matrices were for other speakers, and are reset. Undo brings them back.');
  }
}

export function setSpeakers(speakers: readonly Speaker[]): void {
  const room = roomOf(usePlan.getState());
  const layout = layoutOf(speakers);
  if (layout.name === room.layout.name) return;
  if (room.placer) movePlacer(room.placer, layout);
  else addPlacer(room, layout);
  // A solo of a speaker that is gone would silence all the others.
  const names = channelNames(usePlan.getState().output);
  const { soloed } = useProject.getState().monitor;
  if (soloed.some((name) => !names.includes(name)))
    setListening({ soloed: soloed.filter((name) => names.includes(name)) });
}
