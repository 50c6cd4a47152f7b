import type { Params, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration } from '../../core/stage.ts';

const PARAMS = {
  ceilingDbtp: {
    type: 'number',
    min: -60,
    max: 0,
    unit: 'dBTP',
    step: 0.1,
    default: -1,
    main: true,
    live: true,
    label: 'Ceiling',
    help: 'No true peak passes this level. Quieter audio is left untouched.',
  },
  releaseMs: {
    type: 'number',
    min: 10,
    max: 2000,
    unit: 'ms',
    step: 10,
    default: 120,
    logScale: true,
    main: true,
    live: true,
    label: 'Release',
    help: 'How slowly the gain returns after a peak. Longer is cleaner on bass; shorter is louder.',
  },
  lookAheadMs: {
    setsLatency: true,
    type: 'number',
    min: 1,
    max: 20,
    unit: 'ms',
    step: 0.5,
    default: 3,
    label: 'Look-ahead',
    help: 'How long before a peak the gain starts to fall.',
  },
} as const satisfies Params;

export type LimiterValues = Values<typeof PARAMS>;

export const limiter: StageDeclaration = declareStage({
  type: 'limiter',
  label: 'Limiter',
  summary: 'Holds the true peak under a ceiling, with one gain for all channels so that the image stays still.',
  shape: 'any → same',
  abilities: { followsSound: true, changesLevelOnly: true, keepsChannels: true },
  params: PARAMS,
  outputLayout: (_values, input) => input,
  load: () => import('./processor.ts'),
});
