/** Exports where another program holds a file, against a fake of what Windows then does. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { periphon } from '../../support/cli.ts';
import { writeInto } from '../../support/documents.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import { sine } from '../../support/signals.ts';

/** Renaming a held file gives EBUSY, and replacing one gives EPERM. Flushes and renames are logged. */
const FAKE = `
const fs = require('node:fs');
let { HELD, REFUSALS, NO_COPY } = process.env;
const { renameSync, fsyncSync } = fs;
const refuse = (code) => { throw Object.assign(new Error(code), { code }); };
fs.fsyncSync = (descriptor) => (console.error('flush'), fsyncSync(descriptor));
fs.renameSync = (from, to) => {
  if (from.endsWith(HELD) && REFUSALS-- > 0) refuse('EBUSY');
  if (to.endsWith(HELD) && REFUSALS-- > 0) refuse('EPERM');
  console.error('rename');
  renameSync(from, to);
};
if (NO_COPY) fs.copyFileSync = () => refuse('EBUSY');`;

async function renderOver(oldNames, env, flags = []) {
  const [inputs, folder] = [tempFolder(), tempFolder()];
  const input = writeFloatWav(join(inputs, 'in.wav'), [sine(440, 0.1), sine(660, 0.1)]);
  for (const name of oldNames) writeInto(join(folder, name), 'old');
  const args = ['render', input, '-o', join(folder, 'mix.wav'), '--force', ...flags];
  const NODE_OPTIONS = `--require ${JSON.stringify(writeInto(join(inputs, 'fake.cjs'), FAKE))}`;
  const contents = () =>
    Object.fromEntries(
      readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1').slice(0, 4)]),
    );
  return { ...(await periphon(args, { env: { NODE_OPTIONS, ...env } })), contents, args };
}

describe('an export', () => {
  test('is flushed, and waits for a file that is held for a moment', async () => {
    const { status, stderr, contents } = await renderOver(['mix.wav'], { HELD: 'mix.wav', REFUSALS: '4' });
    expect([status, contents()]).toEqual([0, { 'mix.wav': 'RIFF' }]);
    expect(stderr).toMatch(/flush\nrename/);
  });

  test('is kept beside a file that stays held, and the other channels are written', async () => {
    const env = { HELD: 'mix.L.wav', REFUSALS: 'Infinity' };
    const { status, stderr, contents } = await renderOver(['mix.L.wav', 'mix.R.wav'], env, ['--split']);
    expect([status, contents()]).toEqual([1, { 'mix.L.wav': 'old', 'mix.L (2).wav': 'RIFF', 'mix.R.wav': 'RIFF' }]);
    expect(stderr).toMatch(/another program may have it open\. The finished file is ".*mix\.L \(2\)\.wav"/);
  });

  test('that is itself held is copied', async () => {
    const { contents } = await renderOver([], { HELD: '.part', REFUSALS: 'Infinity' });
    expect(contents()).toEqual({ 'mix (2).wav': 'RIFF' });
  });

  test('that cannot even be copied stays, and the next export leaves it alone', async () => {
    const { stderr, args } = await renderOver([], { HELD: '.part', REFUSALS: 'Infinity', NO_COPY: '1' });
    expect((await periphon(args)).status).toBe(0);
    expect(readFileSync(/finished file is "(.*)"/.exec(stderr)[1], 'latin1')).toMatch(/^RIFF/);
  });
});
