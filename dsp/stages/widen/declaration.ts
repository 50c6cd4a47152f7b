import { layoutLabel } from '../../core/layouts.ts';
import type { Params, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration, StageFitError } from '../../core/stage.ts';
import { realSpeakerLayout } from './geometry.ts';

const VIRTUAL = { shownWhen: { virtualize: [true] } } as const;
const GAIN = { type: 'number', min: -12, max: 6, unit: 'dB', step: 0.5, default: 0 } as const;

const PARAMS = {
  width: {
    type: 'choice',
    choices: { full: 'Full', half: 'Half', none: 'None' },
    default: 'full',
    main: true,
    label: 'Width',
    help: 'How far the highs of the two channels are decorrelated. None leaves only the virtual speakers.',
  },
  spacingCm: {
    type: 'number',
    min: 2,
    max: 150,
    unit: 'cm',
    step: 1,
    logScale: true,
    default: 18,
    main: true,
    label: 'Spacing',
    help: 'Between the centres of the two real speakers.',
  },
  distanceCm: {
    type: 'number',
    min: 20,
    max: 500,
    unit: 'cm',
    step: 5,
    logScale: true,
    default: 50,
    main: true,
    label: 'Distance',
    help: "From the centre of the listener's head to the point midway between the speakers.",
  },
  virtualize: {
    type: 'boolean',
    default: true,
    main: true,
    label: 'Virtual speakers',
    help: "Cancels the real speakers' crosstalk and puts virtual ones further out. It needs a listener on the centre line.",
  },
  virtualDeg: {
    ...VIRTUAL,
    type: 'number',
    min: 15,
    max: 90,
    unit: '°',
    step: 5,
    default: 45,
    label: 'Virtual angle',
    help: 'How far to each side the virtual speakers stand.',
  },
  hrtf: {
    ...VIRTUAL,
    type: 'file',
    kind: 'head',
    default: '',
    label: 'HRTF',
    help: 'A SOFA file with the HRTF to design the filters for. Without one, the built-in KEMAR is used.',
  },
  bassHz: {
    type: 'number',
    min: 40,
    max: 600,
    unit: 'Hz',
    step: 10,
    logScale: true,
    default: null,
    nullMeans: 'off',
    label: 'Bass cut',
    help: 'Rolls off what small speakers cannot play, at 12 dB an octave. Even when off, nothing below 200 Hz is boosted.',
  },
  crossoverHz: {
    type: 'number',
    min: 300,
    max: 3000,
    unit: 'Hz',
    step: 50,
    logScale: true,
    default: 1000,
    shownWhen: { width: ['full', 'half'] },
    label: 'Crossover',
    help: 'The channels are decorrelated above this frequency, and stay in phase below it.',
  },
  form: {
    type: 'choice',
    choices: {
      'linkwitz-riley': 'Linkwitz-Riley crossover',
      butterworth: 'Butterworth crossover',
      'sum-difference': 'Sum and difference',
      'all-pass': 'All-pass, no crossover',
    },
    default: 'linkwitz-riley',
    shownWhen: { width: ['full', 'half'] },
    label: 'Form',
    help: 'How the lows are kept out of the decorrelators. Linkwitz-Riley leaks least; the all-pass colours least.',
  },
  sumDb: { ...GAIN, label: 'Sum', help: 'The gain of the mid (sum) signal. The bass is never raised.' },
  differenceDb: {
    ...GAIN,
    label: 'Difference',
    help: 'The gain of the side (difference) signal: more is wider. The bass is never raised.',
  },
} as const satisfies Params;

export type WidenValues = Values<typeof PARAMS>;

export const widen: StageDeclaration = declareStage({
  type: 'widen',
  label: 'Widen',
  summary: 'Makes stereo sound wide on speakers that stand close together, as in a phone or a laptop.',
  shape: '2 → 2',
  abilities: { isCostly: true, deviceSpeakers: realSpeakerLayout },
  params: PARAMS,
  outputLayout: (_values, input) => {
    if (input.speakers.length === 2) return input;
    const [type, label] = input.speakers.length === 1 ? ['stereoize', 'Stereoize first'] : ['downmix', 'Downmix first'];
    throw new StageFitError(`Stage widen takes stereo, not ${layoutLabel(input)}; put ${type} before it.`, {
      kind: 'insertBefore',
      label,
      stage: { type },
    });
  },
  unusedParams: ({ virtualize }): Record<string, string> => {
    const reason = 'the virtual speakers are off, and only they depend on where the real ones are';
    return virtualize ? {} : { spacingCm: reason, distanceCm: reason };
  },
  load: () => import('./processor.ts'),
});
