import { isLfe } from '../../core/layouts.ts';
import type { Params, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration } from '../../core/stage.ts';

const LEVEL = {
  type: 'number',
  min: -30,
  max: 12,
  unit: 'dB',
  step: 0.5,
  default: 0,
  nullMeans: 'off',
  main: true,
  live: true,
} as const;

const PARAMS = {
  dialogueDb: {
    ...LEVEL,
    label: 'Dialogue',
    help: 'The level of the speech in the front channels. It sounds most natural within about 9 dB of the background.',
  },
  backgroundDb: {
    ...LEVEL,
    label: 'Background',
    help: 'The level of everything else: music, effects, the surrounds and the LFE.',
  },
} as const satisfies Params;

export type DialogueValues = Values<typeof PARAMS>;

export const dialogue: StageDeclaration = declareStage({
  type: 'dialogue',
  label: 'Dialogue',
  summary: 'Finds the speech in a mix, and raises or lowers it against the music and effects.',
  shape: 'any → same',
  abilities: { isCostly: true, followsSound: true, keepsChannels: true },
  params: PARAMS,
  outputLayout: (_values, input) => input,
  unusedParams: (_values, input): Record<string, string> =>
    input.speakers.every(isLfe) ? { dialogueDb: 'an LFE channel carries no speech' } : {},
  load: () => import('./processor.ts'),
});
