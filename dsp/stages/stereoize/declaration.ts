import { parseLayout } from '../../core/layout-text.ts';
import { type Layout, layoutLabel } from '../../core/layouts.ts';
import type { Params, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration, StageFitError } from '../../core/stage.ts';

const PARAMS = {
  amount: {
    type: 'number',
    min: 0,
    max: 1,
    unit: '',
    step: 0.05,
    default: 0.7,
    main: true,
    live: true,
    label: 'Amount',
    help: 'How audible the widening of the background should be. 0 adds nothing; 1 makes steady noise fully diffuse.',
  },
  monoSafe: {
    type: 'boolean',
    default: false,
    main: true,
    live: true,
    label: 'Mono-safe',
    help: 'Adds width only to the difference of the channels, so that their mean stays exactly the input.',
  },
  engage: {
    type: 'choice',
    choices: { auto: 'When the input is mono', always: 'Always' },
    default: 'auto',
    main: true,
    live: true,
    label: 'Engage',
    help: 'Auto leaves real stereo alone and works only while the two channels carry the same sound.',
  },
  protect: {
    type: 'number',
    min: 0,
    max: 1,
    unit: '',
    step: 0.05,
    default: 1,
    live: true,
    label: 'Protect voices',
    help: 'How far the widening backs off while speech or another prominent source leads.',
  },
  focusDb: {
    type: 'number',
    min: 0,
    max: 6,
    unit: 'dB',
    step: 0.5,
    default: 0,
    live: true,
    shownWhen: { monoSafe: [false] },
    label: 'Focus',
    help: 'Raises the centred foreground against the widened background, at the same loudness.',
  },
  bassHz: {
    type: 'number',
    min: 50,
    max: 1000,
    unit: 'Hz',
    step: 10,
    logScale: true,
    default: 250,
    label: 'Mono below',
    help: 'The bass stays in the centre: the widening fades in over the octave around this frequency.',
  },
  decayMs: {
    type: 'number',
    min: 120,
    max: 200,
    unit: 'ms',
    step: 5,
    default: 150,
    label: 'Decay',
    help: 'The time in which the decorrelators fall by 60 dB. Longer is more spacious, shorter is drier.',
  },
} as const satisfies Params;

export type StereoizeValues = Values<typeof PARAMS>;

function unusedParams({ amount, monoSafe, focusDb }: StereoizeValues, input: Layout): Record<string, string> {
  const unused: Record<string, string> = {};
  const withoutAmount = [
    'bassHz',
    'decayMs',
    // The focus still needs the foreground found, and the mono-safe form switches it off.
    ...(monoSafe || focusDb === 0 ? ['protect', 'engage'] : []),
    ...(focusDb === 0 ? ['monoSafe'] : []),
  ];
  for (const key of amount === 0 ? withoutAmount : []) unused[key] = 'amount is 0';
  if (input.speakers.length === 1) unused.engage = 'the input is mono, so the stage is always engaged';
  return unused;
}

export const stereoize: StageDeclaration = declareStage({
  type: 'stereoize',
  label: 'Stereoize',
  summary: 'Makes stereo from mono: widens the background, and leaves voices, notes and hits in the centre.',
  shape: '1 or 2 → 2',
  abilities: { isCostly: true, followsSound: true, expectsDualMono: true },
  params: PARAMS,
  outputLayout: (_values, input) => {
    if (input.speakers.length === 1) return parseLayout('2.0');
    if (input.speakers.length === 2) return input;
    throw new StageFitError(`Stage stereoize takes mono or stereo, not ${layoutLabel(input)}; put downmix before it.`, {
      kind: 'insertBefore',
      label: 'Downmix first',
      stage: { type: 'downmix' },
    });
  },
  unusedParams,
  load: () => import('./processor.ts'),
});
