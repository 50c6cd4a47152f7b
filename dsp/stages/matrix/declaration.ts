import { parseLayout, usualLayout } from '../../core/layout-text.ts';
import type { Layout } from '../../core/layouts.ts';
import type { Matrix, Params, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration } from '../../core/stage.ts';
import { checkMatrixFits, isPlainFoldDown } from '../downmix/gains.ts';
import { startMatrix } from './start.ts';

const PARAMS = {
  layout: {
    type: 'layout',
    default: '',
    main: true,
    label: 'Layout',
    help: "The output's layout. Left empty, it follows the number of rows in the gains, or else the input.",
  },
  start: {
    type: 'choice',
    choices: {
      loro: 'Fold-down (Lo/Ro)',
      ltrt: 'Lt/Rt, without the phase shift',
      ms: 'Mid/side ↔ left/right',
      ambix: 'AmbiX to virtual cardioids',
      straight: 'Channel by channel',
      silence: 'Silence',
    },
    default: 'loro',
    main: true,
    live: true,
    label: 'Start from',
    help: 'The gains before your changes. The fold-down to the same layout changes nothing.',
  },
  routes: {
    type: 'text',
    default: '',
    example: 'C:L:-6dB/R:R:~0dB',
    live: true,
    label: 'Routes',
    help: 'Single changes to the start, each INPUT:OUTPUT:GAIN, by name or channel number. A leading ~ inverts a level.',
  },
  gains: {
    type: 'matrix',
    default: null,
    live: true,
    label: 'Gains',
    help: 'Every gain, a row for each output, in place of the start and the routes. A negative gain inverts.',
  },
} as const satisfies Params;

export type MatrixValues = Values<typeof PARAMS>;

function chosenLayout({ layout, start, gains }: MatrixValues, input: Layout): Layout {
  if (layout) return parseLayout(layout);
  const usual = start === 'ltrt' || start === 'ambix' ? parseLayout('2.0') : input;
  return gains && gains.length !== usual.speakers.length ? usualLayout(gains.length) : usual;
}

function foldDownGains(values: MatrixValues, input: Layout, output: Layout): Matrix | null {
  const gains = values.gains ?? startMatrix(values, input, output);
  return isPlainFoldDown(gains) ? gains : null;
}

export const matrix: StageDeclaration = declareStage({
  type: 'matrix',
  label: 'Matrix',
  summary: 'Sends any input to any output, with any gain and polarity.',
  shape: 'any → any',
  abilities: { placesSpeakers: true, foldDownGains },
  params: PARAMS,
  outputLayout: (values, input) => {
    const output = chosenLayout(values, input);
    checkMatrixFits('matrix', 'gains', values.gains ?? startMatrix(values, input, output), input, output);
    return output;
  },
  unusedParams: ({ gains }): Record<string, string> =>
    gains ? { start: 'the edited gains replace it', routes: 'the edited gains replace them' } : {},
  takesMicrophones: ({ start, gains }) => gains === null && (start === 'ambix' || start === 'ms'),
  load: () => import('./processor.ts'),
});
