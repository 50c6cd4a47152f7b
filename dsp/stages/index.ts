import type { StageDeclaration } from '../core/stage.ts';
import { binaural } from './binaural/declaration.ts';
import { cueDecode } from './cue-decode/declaration.ts';
import { dialogue } from './dialogue/declaration.ts';
import { downmix } from './downmix/declaration.ts';
import { eq } from './eq/declaration.ts';
import { gain } from './gain/declaration.ts';
import { limiter } from './limiter/declaration.ts';
import { matrix } from './matrix/declaration.ts';
import { micDownmix } from './mic-downmix/declaration.ts';
import { pan } from './pan/declaration.ts';
import { room } from './room/declaration.ts';
import { speakers } from './speakers/declaration.ts';
import { stereoize } from './stereoize/declaration.ts';
import { upmix } from './upmix/declaration.ts';
import { widen } from './widen/declaration.ts';

/** Every stage, in the order that people see them. */
export const STAGES: readonly StageDeclaration[] = [
  // One line for each.
  upmix,
  downmix,
  pan,
  matrix,
  dialogue,
  stereoize,
  widen,
  speakers,
  micDownmix,
  cueDecode,
  binaural,
  room,
  eq,
  gain,
  limiter,
];
