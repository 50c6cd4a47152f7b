import { FOLD_DOWN_PARAMS } from '../../core/fold-down.ts';
import { parseLayout, usualLayout } from '../../core/layout-text.ts';
import type { Layout } from '../../core/layouts.ts';
import type { Params, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration, StageFitError, type StageFix } from '../../core/stage.ts';
import { checkMatrixFits, unusedFoldDownLevels } from '../downmix/gains.ts';
import { cuesObstacle } from './cues-obstacle.ts';
import { parseDirectionGains, parseSectors, sectorLayout } from './sectors.ts';

const PARAMS = {
  array: {
    type: 'choice',
    choices: { xy: 'XY pair', ms: 'Mid/side', ambix: 'AmbiX' },
    default: 'xy',
    main: true,
    label: 'Microphones',
    help: 'A coincident pair (left, right), mid/side (mid, then a side whose positive lobe faces left), or first-order AmbiX (W Y Z X).',
  },
  pattern: {
    type: 'choice',
    choices: {
      cardioid: 'Cardioid',
      supercardioid: 'Supercardioid',
      hypercardioid: 'Hypercardioid',
      figure8: 'Figure-of-eight',
    },
    default: 'cardioid',
    main: true,
    shownWhen: { array: ['xy', 'ms'] },
    label: 'Pattern',
    help: 'The pattern of both microphones of a pair, or of the mid microphone.',
  },
  angleDeg: {
    type: 'number',
    min: 10,
    max: 180,
    unit: '°',
    step: 1,
    default: 90,
    main: true,
    shownWhen: { array: ['xy'] },
    label: 'Angle',
    help: 'The angle between the two microphones.',
  },
  omniShare: {
    type: 'number',
    min: 0,
    max: 0.75,
    unit: '',
    step: 0.01,
    default: null,
    nullMeans: 'auto',
    shownWhen: { array: ['xy', 'ms'] },
    label: 'Omni share',
    help: 'A pattern between the named ones: 0 is a figure-of-eight, 0.5 a cardioid and 0.7 a wide cardioid.',
  },
  sideDb: {
    type: 'number',
    min: -18,
    max: 12,
    unit: 'dB',
    step: 0.5,
    default: 0,
    shownWhen: { array: ['ms'] },
    label: 'Side sensitivity',
    help: 'How much more gain the side microphone was recorded with than the mid.',
  },
  filter: {
    type: 'choice',
    choices: { auto: 'Automatic', single: 'One channel' },
    default: 'auto',
    label: 'Filter',
    help: 'Automatic mixes the microphones where the sound is diffuse. One channel only ever scales each microphone.',
  },
  smoothingMs: {
    type: 'number',
    min: 15,
    max: 500,
    unit: 'ms',
    step: 5,
    default: 60,
    logScale: true,
    live: true,
    label: 'Smoothing',
    help: 'The half-life of the analysis. Shorter follows quick exchanges; longer is calmer on ambience.',
  },
  directionGainsDb: {
    type: 'text',
    default: '',
    example: '0:3/90:0/180:-12/-90:0',
    label: 'Gain by direction',
    help: 'Raises or lowers direct sound by where it comes from: AZIMUTH:DB points, joined around the circle.',
  },
  surroundDb: {
    type: 'number',
    min: -12,
    max: 0,
    unit: 'dB',
    step: 0.5,
    default: FOLD_DOWN_PARAMS.surroundDb.default,
    label: 'Surround level',
    help: 'The modelled surround speakers in the downmix.',
  },
  model: {
    type: 'layout',
    default: '5.0',
    label: 'Modelled speakers',
    help: 'The speakers that the sound is panned to before it is mixed down. Cues need 5.0 or 5.1.',
  },
  layout: {
    type: 'layout',
    default: '',
    label: 'Output layout',
    help: 'What the modelled speakers are mixed to. Left empty, it is stereo, or follows the number of rows in the weights.',
  },
  weights: {
    type: 'matrix',
    default: null,
    label: 'Mixing weights',
    help: 'A row for each output and a column for each modelled speaker, in place of the usual fold-down.',
  },
  sectors: {
    type: 'text',
    default: '',
    example: '30:40/Guest@-30:40',
    label: 'Sectors',
    help: 'Makes a crosstalk suppressor, with an output for each CENTRE:WIDTH sector in degrees. It replaces the modelled speakers.',
  },
  edgeDeg: {
    type: 'number',
    min: 1,
    max: 60,
    unit: '°',
    step: 1,
    default: 15,
    label: 'Sector edge',
    help: 'How far outside a sector its output takes to close.',
  },
  outsideDb: {
    type: 'number',
    min: -60,
    max: 0,
    unit: 'dB',
    step: 1,
    default: null,
    nullMeans: 'off',
    label: 'Outside level',
    help: 'What is left of sound from outside a sector. A little of it hides artefacts.',
  },
} as const satisfies Params;

export type MicDownmixValues = Values<typeof PARAMS>;

function checkMicrophones({ array, pattern, omniShare, angleDeg }: MicDownmixValues, input: Layout): void {
  const count = input.speakers.length;
  const needed = array === 'ambix' ? 4 : 2;
  if (count !== needed) {
    const fitting = { 2: 'xy', 4: 'ambix' }[count];
    const fix: StageFix | undefined = fitting
      ? {
          kind: 'setParams',
          label: `Use ${PARAMS.array.choices[fitting as 'xy' | 'ambix']}`,
          params: { array: fitting },
        }
      : undefined;
    throw new StageFitError(
      `Stage mic-downmix needs ${needed} channels for array=${array}, and its input has ${count}; ${fitting ? `use array=${fitting}` : "give it the microphones' own channels, which a matrix stage can pick out"}.`,
      fix,
    );
  }
  if (array === 'xy' && (omniShare ?? Number(pattern !== 'figure8')) < 0.05 && angleDeg > 170) {
    throw new StageFitError(
      `Stage mic-downmix cannot find directions with figures-of-eight at ${angleDeg}°, which both hear the same; give angleDeg=170 or less.`,
      { kind: 'setParams', label: 'Use 90°', params: { angleDeg: 90 } },
    );
  }
}

function unusedParams(values: MicDownmixValues, _input: Layout, output: Layout): Record<string, string> {
  const unused: Record<string, string> = {};
  const sectors = parseSectors(values.sectors);
  if (values.omniShare !== null) unused.pattern = 'the omni share replaces it';
  if (sectors.length === 0) {
    const { surroundDb } = unusedFoldDownLevels(parseLayout(values.model), output);
    if (surroundDb || values.weights) unused.surroundDb = surroundDb ?? 'the edited weights replace it';
    return { ...unused, edgeDeg: 'there are no sectors', outsideDb: 'there are no sectors' };
  }
  for (const key of ['surroundDb', 'model', 'layout', 'weights'])
    unused[key] = 'the sectors replace the modelled speakers';
  if (values.outsideDb === 0) unused.edgeDeg = 'the outside level is 0 dB';
  if (sectors.every(({ widthDeg }) => widthDeg === 360)) {
    for (const key of ['edgeDeg', 'outsideDb']) unused[key] = 'every sector covers the whole circle';
  }
  return unused;
}

export const micDownmix: StageDeclaration = declareStage({
  type: 'mic-downmix',
  label: 'Microphone downmix',
  summary: 'Turns coincident microphones into cleanly separated stereo with surround cues, or into sectors.',
  shape: 'microphones → 2',
  abilities: { followsSound: true, cuesObstacle },
  params: PARAMS,
  outputLayout: (values, input) => {
    checkMicrophones(values, input);
    parseDirectionGains(values.directionGainsDb);
    const sectors = parseSectors(values.sectors);
    if (sectors.length > 0) return sectorLayout(sectors);
    const output = values.layout ? parseLayout(values.layout) : usualLayout(values.weights?.length ?? 2);
    checkMatrixFits('mic-downmix', 'weights', values.weights, parseLayout(values.model), output);
    return output;
  },
  unusedParams,
  takesMicrophones: () => true,
  load: () => import('./processor.ts'),
});
