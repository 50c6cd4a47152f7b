import { parseLayout } from '../../core/layout-text.ts';
import { isLfe, type Layout, layoutLabel } from '../../core/layouts.ts';
import type { Params, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration } from '../../core/stage.ts';
import { ROOM_PARAMS, unusedRoomParams } from '../room/rooms.ts';
import { findPhantomCentre } from './phantom-centre.ts';

const ANGLE = { type: 'number', min: -180, max: 180, unit: '°', step: 1, default: 0, live: true } as const;

const PARAMS = {
  hrtf: {
    type: 'file',
    kind: 'head',
    default: '',
    main: true,
    label: 'HRTF',
    help: 'An HRTF or a measured room (BRIR), as a SOFA file or a HeSuVi WAV. Without one, the built-in MIT KEMAR.',
  },
  ...ROOM_PARAMS,
  roomPaths: {
    type: 'choice',
    default: 'dense',
    choices: { dense: 'Dense, all around', speakers: 'One for each speaker' },
    shownWhen: ROOM_PARAMS.sizeM.shownWhen,
    label: 'Room paths',
    help: "Dense has 32 feedback paths in directions of their own. One for each speaker is the patent's form: quicker and sparser, with every echo from a speaker.",
  },
  roomDirections: {
    type: 'number',
    min: 2,
    max: 32,
    unit: '',
    step: 1,
    integer: true,
    default: 16,
    shownWhen: { ...ROOM_PARAMS.sizeM.shownWhen, roomPaths: ['dense'] },
    label: 'Room directions',
    help: 'How many directions the echoes come from. More surround you more evenly, and take more time to compute.',
  },
  centre: {
    type: 'choice',
    default: 'speaker',
    choices: { speaker: 'Speaker', phantom: 'Phantom' },
    label: 'Centre',
    help: 'Phantom gives the centre no direction of its own, and feeds half of it to each of the speakers beside it.',
  },
  eq: {
    type: 'choice',
    default: 'diffuse',
    choices: { diffuse: 'Diffuse field', none: 'None' },
    label: 'HRTF EQ',
    help: 'Diffuse-field equalisation removes the coloration that all directions share, and makes the bass flat. None plays the HRTF as measured.',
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

function unusedParams(values: BinauralValues, input: Layout): Record<string, string> {
  const label = layoutLabel(input);
  const mains = input.speakers.filter((speaker) => !isLfe(speaker));
  const unused = unusedRoomParams(input);
  if (mains.length === input.speakers.length) unused.lfeDb = `${label} has no LFE`;
  if (!findPhantomCentre(input)) unused.centre = `${label} has no centre speaker between two others`;
  const hasEchoesAround = values.room !== 'none' && values.roomPaths === 'dense';
  const isAhead = mains.every(({ azimuthDeg, elevationDeg }) => azimuthDeg === 0 && elevationDeg === 0);
  if (isAhead && !hasEchoesAround && values.yawDeg === 0 && values.pitchDeg === 0) {
    unused.rollDeg = 'all the sound comes from straight ahead';
  }
  if (mains.length > 0) return unused;
  for (const key of ['roomPaths', 'roomDirections', 'yawDeg', 'pitchDeg', 'rollDeg']) unused[key] = unused.room;
  return unused;
}

export const binaural: StageDeclaration = declareStage({
  type: 'binaural',
  label: 'Binaural',
  summary: 'Plays any layout on headphones, as speakers in a room.',
  shape: 'any → 2',
  abilities: { isCostly: true, isBinaural: true },
  params: PARAMS,
  outputLayout: () => parseLayout('2.0'),
  unusedParams,
  load: () => import('./processor.ts'),
});
