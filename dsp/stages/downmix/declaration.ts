import { FOLD_DOWN_PARAMS } from '../../core/fold-down.ts';
import { parseLayout } from '../../core/layout-text.ts';
import { type Layout, layoutLabel } from '../../core/layouts.ts';
import type { Matrix, Params, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration, StageFitError } from '../../core/stage.ts';
import { checkMatrixFits, downmixGains, isPlainFoldDown, ltRtGains, unusedFoldDownLevels } from './gains.ts';

const PARAMS = {
  layout: { type: 'layout', default: '2.0', main: true, label: 'Layout', help: 'The layout to fold down to.' },
  mode: {
    type: 'choice',
    choices: { loro: 'Lo/Ro', ltrt: 'Lt/Rt' },
    default: 'loro',
    main: true,
    label: 'Mode',
    help: 'Lo/Ro is a plain mix. Lt/Rt is stereo with the surrounds shifted by ±90°, so that a matrix decoder can find them again.',
  },
  centreDb: { ...FOLD_DOWN_PARAMS.centreDb, main: true, live: true },
  surroundDb: { ...FOLD_DOWN_PARAMS.surroundDb, main: true, live: true },
  heightDb: { ...FOLD_DOWN_PARAMS.heightDb, live: true, pairedWith: 'surroundDb' },
  lfeDb: { ...FOLD_DOWN_PARAMS.lfeDb, live: true },
  gains: {
    type: 'matrix',
    default: null,
    live: true,
    label: 'Gains',
    help: 'Your own fold-down, a row for each output, in place of the four levels.',
  },
} as const satisfies Params;

export type DownmixValues = Values<typeof PARAMS>;

function unusedParams(values: DownmixValues, input: Layout, output: Layout): Record<string, string> {
  const unused = unusedFoldDownLevels(input, output);
  for (const key of values.gains ? Object.keys(FOLD_DOWN_PARAMS) : [])
    unused[key] = 'the edited gains replace the levels';
  if (output.name !== '2.0') return unused;
  const { shifted } = ltRtGains(downmixGains(values, input, output), input);
  if (shifted.flat().every((gain) => gain === 0)) unused.mode = 'the downmix has no surround channel to encode';
  return unused;
}

/** Lt/Rt spreads each surround over both sides, so only the magnitudes of its gains are given. */
function foldDownGains(values: DownmixValues, input: Layout, output: Layout): Matrix | null {
  const gains = downmixGains(values, input, output);
  if (!isPlainFoldDown(gains)) return null;
  if (values.mode !== 'ltrt') return gains;
  const { direct, shifted } = ltRtGains(gains, input);
  return direct.map((row, side) => row.map((gain, column) => Math.hypot(gain, shifted[side][column])));
}

export const downmix: StageDeclaration = declareStage({
  type: 'downmix',
  label: 'Downmix',
  summary: 'Folds any layout down to a smaller one.',
  shape: 'any → smaller',
  abilities: { placesSpeakers: true, foldDownGains },
  params: PARAMS,
  outputLayout: (values, input) => {
    const output = parseLayout(values.layout);
    if (values.mode === 'ltrt' && output.name !== '2.0') {
      throw new StageFitError(
        `Stage downmix cannot make ${layoutLabel(output)} with mode=ltrt, which is a stereo format; use layout=2.0 or mode=loro.`,
        { kind: 'setParams', label: 'Use Lo/Ro', params: { mode: 'loro' } },
      );
    }
    if (output.speakers.length <= input.speakers.length) {
      checkMatrixFits('downmix', 'gains', values.gains, input, output);
      return output;
    }
    throw new StageFitError(
      `Stage downmix cannot make ${layoutLabel(output)} from the smaller ${layoutLabel(input)}; use upmix, or choose a smaller layout.`,
      { kind: 'replace', label: 'Upmix instead', stage: { type: 'upmix', params: { layout: output.name } } },
    );
  },
  unusedParams,
  load: () => import('./processor.ts'),
});
