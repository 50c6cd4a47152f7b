import type { Params, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration } from '../../core/stage.ts';

const PARAMS = {
  gainDb: {
    type: 'number',
    min: -96,
    max: 48,
    unit: 'dB',
    step: 0.5,
    default: 0,
    main: true,
    live: true,
    label: 'Gain',
    help: 'Raises or lowers every channel alike.',
  },
} as const satisfies Params;

export type GainValues = Values<typeof PARAMS>;

export const gain: StageDeclaration = declareStage({
  type: 'gain',
  label: 'Gain',
  summary: 'Changes the level of every channel.',
  shape: 'any → same',
  abilities: { changesLevelOnly: true, keepsChannels: true, glides: true },
  params: PARAMS,
  outputLayout: (_values, input) => input,
  load: () => import('./processor.ts'),
});
