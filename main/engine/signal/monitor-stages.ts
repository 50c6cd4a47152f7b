/** The stages that the monitor is made of. */
import { PeriphonError } from '../../../dsp/core/errors.ts';
import type { Layout } from '../../../dsp/core/layouts.ts';
import type { ParamValues } from '../../../dsp/core/params.ts';
import { type ChainPlan, resolveValues } from '../../../dsp/core/plan.ts';
import type { StageSpec } from '../../../dsp/core/stage.ts';
import { wrapDeg } from '../../../dsp/core/units.ts';
import { alignmentFor, type SpeakersValues } from '../../../dsp/stages/speakers/declaration.ts';
import { realSpeakerLayout } from '../../../dsp/stages/widen/geometry.ts';
import type { HeadPose } from '../../api/schemas/tracker.ts';
import type { MonitorWish } from './monitor-plan.ts';

export const FACING_FRONT: HeadPose = { yawDeg: 0, pitchDeg: 0, rollDeg: 0 };

export interface MonitorStages {
  /** Where the stages take the speakers to be. */
  readonly stageLayout: Layout;
  readonly specs: readonly (StageSpec & { readonly id: string })[];
  readonly head: HeadPose;
  /** Settings that were refused, and left at their defaults. */
  readonly refusals: readonly string[];
}

function checked(type: string, params: Readonly<Record<string, unknown>>): { values: ParamValues; refusals: string[] } {
  try {
    return { values: resolveValues({ type, params }), refusals: [] };
  } catch (error) {
    if (error instanceof PeriphonError) return { values: {}, refusals: [error.message] };
    throw error;
  }
}

export function speakerStages(layout: Layout, { settings }: MonitorWish): MonitorStages {
  const { values, refusals } = checked('speakers', settings.speakers);
  const params = refusals.length > 0 ? {} : alignmentFor(values as SpeakersValues, layout);
  return { stageLayout: layout, specs: [{ id: 'speakers', type: 'speakers', params }], head: FACING_FRONT, refusals };
}

/** The two speakers of the device that the chain's `widen` stage is made for, if that is what is heard. */
function simulatedSpeakers({ stages }: ChainPlan, room: Layout): Layout | null {
  const widen = stages.findLast(({ type, problem }) => type === 'widen' && !problem);
  if (!widen || room.speakers.length !== 2) return null;
  return realSpeakerLayout({ spacingCm: Number(widen.values.spacingCm), distanceCm: Number(widen.values.distanceCm) });
}

/** The window's angles plus the tracker's. */
export function headOf(binaural: Readonly<Record<string, unknown>>, tracked: HeadPose): HeadPose {
  const angle = (key: keyof HeadPose): number => wrapDeg((Number(binaural[key]) || 0) + tracked[key]);
  return { yawDeg: angle('yawDeg'), pitchDeg: angle('pitchDeg'), rollDeg: angle('rollDeg') };
}

export function headphoneStages(
  chain: ChainPlan,
  room: Layout,
  output: Layout,
  { settings, trackedPose }: MonitorWish,
  isBinaural: boolean,
): MonitorStages {
  const { values, refusals } = checked('binaural', settings.binaural);
  const head = headOf(values, trackedPose);
  const specs = [
    { type: 'binaural', params: { ...values, ...head }, bypass: isBinaural },
    { type: 'eq', params: { file: settings.eqFile }, bypass: settings.eqFile === '' },
    // For a device with one output, and so that there is sound even if the head cannot be made.
    { type: 'downmix', params: { layout: output.name } },
  ];
  return {
    stageLayout: (settings.simulateDevice && simulatedSpeakers(chain, room)) || room,
    specs: specs.map((spec) => ({ ...spec, id: spec.type })),
    head,
    refusals,
  };
}
