import type { Params, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration } from '../../core/stage.ts';

const PARAMS = {
  file: {
    type: 'file',
    kind: 'eq',
    default: '',
    main: true,
    label: 'EQ file',
    help: 'Text from AutoEq, Equalizer APO or REW. With no file, the audio passes untouched.',
  },
} as const satisfies Params;

export type EqValues = Values<typeof PARAMS>;

export const eq: StageDeclaration = declareStage({
  type: 'eq',
  label: 'EQ',
  summary: 'Applies a headphone or room correction from a file.',
  shape: 'any → same',
  abilities: { keepsChannels: true },
  params: PARAMS,
  outputLayout: (_values, input) => input,
  load: () => import('./processor.ts'),
});
