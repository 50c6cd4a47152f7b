/** Embeds the built-in HRTF in a TypeScript file, so that `dsp/` loads it without a file system. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './staleness.mjs';

const GENERATED = join(ROOT, 'dsp/blocks/hrtf/generated');

export async function build(): Promise<void> {
  const base64 = readFileSync(join(ROOT, 'assets/heads/kemar.bin'), 'base64');
  mkdirSync(GENERATED, { recursive: true });
  writeFileSync(
    join(GENERATED, 'kemar.ts'),
    `// Made by scripts/build/hrtf.ts.\nexport const KEMAR_BASE64: string = '${base64}';\n`,
  );
}
