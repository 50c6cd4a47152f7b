import type { StageDeclaration } from '../core/stage.ts';
import { downmix } from './downmix/declaration.ts';
import { gain } from './gain/declaration.ts';
import { limiter } from './limiter/declaration.ts';
import { matrix } from './matrix/declaration.ts';
import { speakers } from './speakers/declaration.ts';

/** Every stage, in the order that people see them. */
export const STAGES: readonly StageDeclaration[] = [
  // One line for each.
  downmix,
  matrix,
  speakers,
  gain,
  limiter,
];
