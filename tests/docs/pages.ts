import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/parts.ts';

const manual = readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' }).filter((name) =>
  name.endsWith('.md'),
);

export const PAGES = ['README.md', ...manual.map((name) => join('docs', name))];
