/** `npm run docs` rewrites the pages that are generated. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../build/staleness.mjs';
import { stageReference } from './stage-reference.ts';

writeFileSync(join(ROOT, 'docs/stages.md'), stageReference());
