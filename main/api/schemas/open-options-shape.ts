/** The checks of `OpenOptions`. They stand apart so that the command line can open a file without loading zod. */
import { z } from 'zod';
import { layoutTextSchema } from './common.ts';

/** An option added here is saved in projects and reaches every reader. Its flag goes in `cli/input-options.ts`. */
export const openOptionsShape = {
  /** As `--input-layout`: it replaces the layout that the file names. */
  inputLayout: layoutTextSchema.nullable().default(null),
  /** As `--track`: `2`, `1+2`, or `default` for the one that the file marks so. */
  track: z
    .union([z.string().max(200), z.int().transform(String)])
    .nullable()
    .optional(),
  /** As `--repair`: `auto`, or `R:invert,R:late=1.5,L:dc=0.01`. */
  repair: z.string().max(4000).nullable().optional(),
  /** As `--decode-to`: the speakers that ADM or Ambisonics is rendered to. `decode-to.ts` has its other values. */
  decodeTo: layoutTextSchema.nullable().optional(),
};
