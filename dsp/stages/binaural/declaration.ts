import { parseLayout } from '../../core/layout-text.ts';
import type { Params, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration } from '../../core/stage.ts';
import { ROOM_PARAMS } from '../room/rooms.ts';

const ANGLE = { type: 'number', min: -180, max: 180, unit: '°', step: 1, default: 0, live: true } as const;

const PARAMS = {
  hrtf: {
    type: 'file',
    kind: 'head',
    default: '',
    main: true,
    label: 'Head',
    help: 'A SOFA file (SimpleFreeFieldHRIR) or a HeSuVi WAV. Without one, the built-in MIT KEMAR.',
  },
  ...ROOM_PARAMS,
  roomDirections: {
    type: 'number',
    min: 2,
    max: 32,
    unit: '',
    step: 1,
    integer: true,
    default: 16,
    shownWhen: ROOM_PARAMS.sizeM.shownWhen,
    label: 'Room directions',
    help: 'How many directions the echoes come from. More surround you more evenly, and take more time to compute.',
  },
  eq: {
    type: 'choice',
    default: 'diffuse',
    choices: { diffuse: 'Diffuse field', none: 'None' },
    label: 'Head EQ',
    help: 'Diffuse field takes out the colour that all directions share and makes the bass flat. None plays the head as measured.',
  },
  lfeDb: {
    type: 'number',
    min: -24,
    max: 10,
    unit: 'dB',
    step: 0.5,
    default: 0,
    nullMeans: 'off',
    live: true,
    label: 'LFE',
    help: "The level of LFE, which goes to both ears alike. 0 dB matches one speaker's bass; a calibrated room plays it at +10 dB.",
  },
  yawDeg: { ...ANGLE, label: 'Yaw', help: 'Turns the head to the left: at 30° it faces the left speaker.' },
  pitchDeg: { ...ANGLE, label: 'Pitch', help: 'Tilts the head to look up.' },
  rollDeg: { ...ANGLE, label: 'Roll', help: 'Leans the head towards the right shoulder.' },
} as const satisfies Params;

export type BinauralValues = Values<typeof PARAMS>;

export const binaural: StageDeclaration = declareStage({
  type: 'binaural',
  label: 'Binaural',
  summary: 'Plays any layout on headphones, as speakers in a room.',
  shape: 'any → 2',
  abilities: { isBinaural: true },
  params: PARAMS,
  outputLayout: () => parseLayout('2.0'),
  load: () => import('./processor.ts'),
});
