import { suggest } from '../../core/errors.ts';
import { channelNames, isLfe, type Layout, layoutLabel } from '../../core/layouts.ts';
import type { Params, PerSpeaker, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration, StageFitError } from '../../core/stage.ts';

const EACH = { type: 'perSpeaker', default: {} } as const;

const PARAMS = {
  trimDb: {
    ...EACH,
    min: -24,
    max: 12,
    unit: 'dB',
    step: 0.1,
    main: true,
    live: true,
    label: 'Trim',
    help: 'The level of each speaker.',
  },
  delayMs: {
    ...EACH,
    min: 0,
    max: 200,
    unit: 'ms',
    step: 0.1,
    main: true,
    label: 'Delay',
    help: 'Delays each speaker, on top of the delay for its distance.',
  },
  distanceM: {
    ...EACH,
    min: 0.05,
    max: 50,
    unit: 'm',
    step: 0.01,
    label: 'Distance',
    help: 'From each speaker to the listener. Nearer speakers are delayed to arrive with the farthest; one without a distance is left alone.',
  },
  polarity: {
    ...EACH,
    min: -1,
    max: 1,
    unit: '',
    step: 2,
    live: true,
    label: 'Polarity',
    help: '−1 inverts a speaker.',
  },
  bassHz: {
    type: 'number',
    min: 40,
    max: 250,
    unit: 'Hz',
    step: 5,
    default: null,
    nullMeans: 'off',
    logScale: true,
    main: true,
    label: 'Bass crossover',
    help: 'Moves the bass below this frequency from every speaker to the subwoofer on the LFE output (Linkwitz-Riley, 24 dB an octave).',
  },
  lfeBoost: {
    type: 'choice',
    default: 'stage',
    choices: { stage: 'Added by the crossover', amplifier: 'Added by the subwoofer' },
    label: 'LFE +10 dB',
    help: "With a crossover, where the LFE gets its 10 dB. If the subwoofer's amplifier adds it, the other speakers' bass is sent 10 dB lower instead.",
  },
  lfeGainDb: {
    type: 'number',
    min: -20,
    max: 15,
    unit: 'dB',
    step: 0.5,
    default: null,
    nullMeans: 'auto',
    label: 'LFE gain',
    help: 'Raises the LFE channel alone, with or without a crossover; 10 dB is the standard. Auto follows "LFE +10 dB", which needs a crossover.',
  },
} as const satisfies Params;

export type SpeakersValues = Values<typeof PARAMS>;

const PER_SPEAKER_KEYS = ['trimDb', 'delayMs', 'distanceM', 'polarity'] as const;

const keysOf = (layout: Layout): string[] => layout.speakers.flatMap(({ name }, index) => [name, `${index + 1}`]);

/** Drops the speakers that the layout lacks: a room's alignment outlasts the layout being played in it. */
export function alignmentFor(values: SpeakersValues, layout: Layout): SpeakersValues {
  const known = keysOf(layout);
  const kept = (each: PerSpeaker): PerSpeaker =>
    Object.fromEntries(Object.entries(each).filter(([speaker]) => known.includes(speaker)));
  return { ...values, ...Object.fromEntries(PER_SPEAKER_KEYS.map((key) => [key, kept(values[key])])) };
}

function checkSpeakerNames(values: SpeakersValues, layout: Layout): Layout {
  const known = keysOf(layout);
  for (const key of PER_SPEAKER_KEYS) {
    const unknown = Object.keys(values[key]).find((speaker) => !known.includes(speaker));
    if (unknown === undefined) continue;
    throw new StageFitError(
      `Stage speakers, parameter ${key}: ${layoutLabel(layout)} has no speaker "${unknown}". ${suggest(unknown, channelNames(layout))}`,
      { kind: 'setParams', label: 'Drop the missing speakers', params: alignmentFor(values, layout) },
    );
  }
  return layout;
}

function unusedParams({ bassHz, lfeGainDb }: SpeakersValues, layout: Layout): Record<string, string> {
  const unused: Record<string, string> = {};
  if (bassHz === null) unused.lfeBoost = 'the bass crossover is off; set the LFE gain instead';
  if (lfeGainDb !== null) unused.lfeBoost = 'the LFE gain is set';
  if (!layout.speakers.some(isLfe)) {
    unused.bassHz = `${layoutLabel(layout)} has no LFE output for a subwoofer`;
    unused.lfeBoost = unused.bassHz;
    unused.lfeGainDb = unused.bassHz;
  }
  if (layout.speakers.length === 1) unused.distanceM = 'there is no second speaker to align with';
  return unused;
}

export const speakers: StageDeclaration = declareStage({
  type: 'speakers',
  label: 'Speaker alignment',
  summary: 'Aligns real speakers in level, time and polarity, and sends their bass to a subwoofer.',
  shape: 'any → same',
  abilities: { keepsChannels: true },
  params: PARAMS,
  outputLayout: checkSpeakerNames,
  unusedParams,
  load: () => import('./processor.ts'),
});
