import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { stageReference } from '../../scripts/docs/stage-reference.ts';
import { ROOT } from '../support/parts.ts';
import { PAGES } from './pages.ts';

const anchorsOf = (path) =>
  [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w\s-]/g, '')
      .replace(/ /g, '-'),
  );

test('the stage reference is that of the declarations; "npm run docs" renews it', () => {
  expect(readFileSync(join(ROOT, 'docs/stages.md'), 'utf8')).toBe(stageReference());
});

test.for(PAGES)('every link of %s leads somewhere', (page) => {
  const path = join(ROOT, page);
  for (const [link, file, anchor] of readFileSync(path, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
    const target = file ? join(dirname(path), file) : path;
    expect(existsSync(target), link).toBe(true);
    if (anchor) expect(anchorsOf(target), link).toContain(anchor);
  }
});
