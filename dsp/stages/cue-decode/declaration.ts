import { parseLayout } from '../../core/layout-text.ts';
import { layoutLabel } from '../../core/layouts.ts';
import type { Params, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration, StageFitError } from '../../core/stage.ts';
import { micDownmix } from '../mic-downmix/declaration.ts';

const PARAMS = {
  cues: {
    type: 'file',
    kind: 'cues',
    default: '',
    main: true,
    label: 'Cue file',
    help: 'The cues that were saved with this downmix. Straight after mic-downmix, none is needed.',
  },
  decorrelation: {
    type: 'number',
    min: 0,
    max: 1,
    unit: '',
    step: 0.05,
    default: 1,
    main: true,
    live: true,
    label: 'Decorrelation',
    help: 'At 1, front and surround differ as much as the cues say. At 0 they share one signal.',
  },
} as const satisfies Params;

export type CueDecodeValues = Values<typeof PARAMS>;

export const cueDecode: StageDeclaration = declareStage({
  type: 'cue-decode',
  label: 'Cue decoder',
  summary: 'Rebuilds 5.1 from a microphone downmix and its cues.',
  shape: '2 → 5.1',
  abilities: { followsSource: ({ cues }) => cues !== '' },
  params: PARAMS,
  outputLayout: (values, input, previousType) => {
    if (input.speakers.length !== 2) {
      throw new StageFitError(
        `Stage cue-decode needs the stereo that mic-downmix makes, and its input is ${layoutLabel(input)}; give it that downmix.`,
      );
    }
    if (values.cues === '' && previousType !== micDownmix.type) {
      throw new StageFitError(
        'Stage cue-decode has no cues; name their file with cues=FILE, or put mic-downmix straight before it, with no automation.',
        { kind: 'insertBefore', label: 'Add a microphone downmix', stage: { type: 'mic-downmix' } },
      );
    }
    return parseLayout('5.1');
  },
  load: () => import('./processor.ts'),
});
