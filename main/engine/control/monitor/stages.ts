/** The stages that the monitor is made of. */
import { PeriphonError } from '../../../../dsp/core/errors.ts';
import { isLfe, type Layout } from '../../../../dsp/core/layouts.ts';
import type { ParamValues } from '../../../../dsp/core/params.ts';
import { type ChainPlan, deviceSpeakersOf, resolveValues } from '../../../../dsp/core/plan.ts';
import type { StageSpec } from '../../../../dsp/core/stage.ts';
import { alignmentFor, type SpeakersValues } from '../../../../dsp/stages/speakers/declaration.ts';
import type { SpeakerSet } from '../../../api/schemas/studio.ts';
import type { HeadPose } from '../../../api/schemas/tracker.ts';
import type { MonitorRequest } from './plan.ts';

export interface MonitorStages {
  /** Where the stages take the speakers to be. */
  readonly stageLayout: Layout;
  readonly specs: readonly (StageSpec & { readonly id: string })[];
  readonly restingHead: HeadPose | null;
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

export function speakerStages(layout: Layout, { settings }: MonitorRequest): MonitorStages {
  const { values, refusals } = checked('speakers', settings.speakers);
  const params = refusals.length > 0 ? {} : alignmentFor(values as SpeakersValues, layout);
  return { stageLayout: layout, specs: [{ id: 'speakers', type: 'speakers', params }], restingHead: null, refusals };
}

export function speakerSetStages({ speakers, bassHz, lfeGainDb }: SpeakerSet, layout: Layout): MonitorStages {
  const each = (field: 'trimDb' | 'delayMs' | 'distanceM' | 'polarity'): Record<string, number> =>
    Object.fromEntries(
      speakers.flatMap((speaker) => (speaker[field] === null ? [] : [[speaker.name, speaker[field]]])),
    );
  const alignment = {
    trimDb: each('trimDb'),
    delayMs: each('delayMs'),
    // One distance aligns nothing. The set has its own notice for that, in place of the stage's.
    distanceM: speakers.filter(({ distanceM }) => distanceM !== null).length > 1 ? each('distanceM') : {},
    polarity: each('polarity'),
  };
  const bass = speakers.some(isLfe) && { bassHz, lfeGainDb };
  const specs = [{ id: 'speakers', type: 'speakers', params: { ...alignment, ...bass } }];
  return { stageLayout: layout, specs, restingHead: null, refusals: [] };
}

/** The stages whose files the headphone monitor reads. */
export function monitorFileSpecs({ binaural, eqFile }: MonitorRequest['settings']): StageSpec[] {
  return [
    { type: 'binaural', params: binaural },
    { type: 'eq', params: { file: eqFile } },
  ];
}

export function headphoneStages(
  chain: ChainPlan,
  room: Layout,
  output: Layout,
  { settings }: MonitorRequest,
  isBinaural: boolean,
): MonitorStages {
  const { values, refusals } = checked('binaural', settings.binaural);
  const angleDeg = (name: keyof HeadPose): number => Number(values[name] ?? 0);
  const specs = [
    { type: 'binaural', params: values, bypass: isBinaural },
    { type: 'eq', params: { file: settings.eqFile }, bypass: settings.eqFile === '' },
    // For a device with one output, and so that there is sound even if the HRTF cannot be loaded.
    { type: 'downmix', params: { layout: output.name } },
  ];
  return {
    stageLayout: (settings.simulateDevice && room.speakers.length === 2 && deviceSpeakersOf(chain)) || room,
    specs: specs.map((spec) => ({ ...spec, id: spec.type })),
    restingHead: { yawDeg: angleDeg('yawDeg'), pitchDeg: angleDeg('pitchDeg'), rollDeg: angleDeg('rollDeg') },
    refusals,
  };
}
