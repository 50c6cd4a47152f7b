import { chmodSync, lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { PeriphonError } from '../../../../dsp/core/errors.ts';
import { projectSchema } from '../../../../main/api/schemas/project.ts';
import { readDocument, writeDocument } from '../../../../main/files/documents/document.ts';
import { openProject, saveProject } from '../../../../main/files/documents/project.ts';
import { versionOne, writeInto } from '../../../support/documents.ts';
import { tempFolder } from '../../../support/files.ts';

const FROZEN = readFileSync(versionOne('song.periphon'), 'utf8');
const projectOf = (path) => projectSchema.parse({ sources: [{ id: 'a', kind: 'file', path }] });
const sourceIn = async (path) => (await openProject(path)).sources[0].path;

test('a version 1 project opens with every field, and with its paths made absolute', async () => {
  const { format: _format, version: _version, savedIn: _savedIn, ...expected } = JSON.parse(FROZEN);
  expected.sources[0].path = versionOne('audio/Café take 1.wav');
  expected.otherSnapshot[0].params.file = versionOne('../curves/room.txt');
  expected.monitor.binaural.hrtf = versionOne('heads/mine.sofa');
  expected.monitor.eqFile = versionOne('phones.txt');
  expect(await openProject(versionOne('song.periphon'))).toMatchObject(expected);
});

test('a project saved in another folder opens as it was', async () => {
  const project = await openProject(versionOne('song.periphon'));
  const path = join(tempFolder(), 'copy.periphon');
  await saveProject(path, project);
  expect(await openProject(path)).toEqual(project);
});

test('each older version passes through the migrations that follow it', async () => {
  const path = join(tempFolder(), 'file.json');
  const migrations = [({ gain }) => ({ gainDb: gain }), ({ gainDb }) => ({ gainsDb: [gainDb] })];
  const format = { noun: 'test', schema: z.strictObject({ gainsDb: z.array(z.number()) }), migrations };
  for (const [index, body] of [{ gain: -3 }, { gainDb: -3 }, { gainsDb: [-3] }].entries()) {
    writeInto(path, JSON.stringify({ format: 'periphon-test', version: index + 1, ...body }));
    expect(await readDocument(path, format)).toEqual({ gainsDb: [-3] });
  }
  await writeDocument(path, format, { gainsDb: [] });
  expect(JSON.parse(readFileSync(path, 'utf8')).version).toBe(3);
});

describe('the audio is found again', () => {
  async function savedAlbum(name = 'audio/take.wav') {
    const root = tempFolder();
    await saveProject(join(root, 'album/song.periphon'), projectOf(writeInto(join(root, 'album', name))));
    const move = (from, to) => renameSync(join(root, from), join(root, to));
    return { root, move };
  }

  test('when it moved with the project, even if the old copy is still there', async () => {
    const { root, move } = await savedAlbum();
    move('album', 'moved');
    writeInto(join(root, 'album/audio/take.wav'));
    expect(await sourceIn(join(root, 'moved/song.periphon'))).toBe(join(root, 'moved/audio/take.wav'));
  });

  test('when the project moved alone', async () => {
    const { root, move } = await savedAlbum();
    move('album/song.periphon', 'song.periphon');
    expect(await sourceIn(join(root, 'song.periphon'))).toBe(join(root, 'album/audio/take.wav'));
  });

  test('when it was put beside the project', async () => {
    const { root, move } = await savedAlbum();
    move('album/audio/take.wav', 'album/take.wav');
    expect(await sourceIn(join(root, 'album/song.periphon'))).toBe(join(root, 'album/take.wav'));
  });

  test('when it is a file named like the built-in demo', async () => {
    const { root } = await savedAlbum('demo');
    expect(await sourceIn(join(root, 'album/song.periphon'))).toBe(join(root, 'album/demo'));
  });
});

test.each([
  ['a byte order mark', Buffer.from(`\ufeff${FROZEN}`)],
  ['UTF-16', Buffer.from(`\ufeff${FROZEN.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${FROZEN}`, 'utf16le').swap16()],
  ['a Windows code page', Buffer.from(FROZEN, 'latin1')],
])('a project saved by an editor with %s opens', async (_, bytes) => {
  const folder = tempFolder();
  expect(await sourceIn(writeInto(join(folder, 'a.periphon'), bytes))).toBe(join(folder, 'audio/Café take 1.wav'));
});

test.each([
  ['', /it is empty/],
  [FROZEN.slice(0, 400), /it is cut off/],
  [FROZEN.replace('"loop": true,', '"loop": true'), /not valid JSON at line 34/],
  [FROZEN.replace('-16', 'NaN'), /not valid JSON (near `.*Lufs": NaN|at line 35)/],
  [FROZEN.replace('"live"', '"Live"'), /"sources\[2\].kind" is wrong \(expected 'file' \| 'live'\)/],
  ['RIFF....WAVE', /not a JSON object/],
  ['{"name":"left-pad"}', /not a Periphon project file/],
  ['null', /not a Periphon project file/],
  [FROZEN.replace('"version": 1', '"version": 3, "video": {}'), /newer Periphon.*version 3.*update Periphon/],
  [FROZEN.replace('"version": 1', '"version": 0'), /"version" is not a whole number/],
  [FROZEN.replace('"volumeDb": -18', '"volumeDb": 90'), /"monitor.volumeDb" is wrong.*12/],
  [FROZEN.replace('"loop"', '"lop"'), /"lop" is not a known field/],
  [FROZEN.replace('"type": "downmix",', ''), /"chain\[0\].type" is missing/],
  [FROZEN + ' '.repeat(5 * 2 ** 20), /over the limit of 4 MB/],
])('a file that cannot be used is explained and left untouched (%#)', async (text, message) => {
  const path = writeInto(join(tempFolder(), 'song.periphon'), text);
  const error = await openProject(path).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(PeriphonError);
  expect(error.message).toMatch(message);
  expect(error.message).toContain(path);
  expect(readFileSync(path, 'utf8')).toBe(text);
});

test('whatever replaces a field, the project opens or is refused in a sentence', async () => {
  const path = join(tempFolder(), 'song.periphon');
  const fields = JSON.parse(FROZEN);
  const property = fc.asyncProperty(fc.constantFrom(...Object.keys(fields)), fc.jsonValue(), async (key, value) => {
    const outcome = await openProject(writeInto(path, JSON.stringify({ ...fields, [key]: value }))).catch((e) => e);
    expect(outcome instanceof PeriphonError || projectSchema.safeParse(outcome).success).toBe(true);
  });
  await fc.assert(property, { seed: 8, numRuns: 200 });
});

describe('saving', () => {
  test('never shows a reader half a file', async () => {
    const path = join(tempFolder(), 'song.periphon');
    const sources = Array.from({ length: 9000 }, (_, n) => ({ id: `${n}`, kind: 'file', path: 'demo' }));
    await saveProject(path, projectOf('demo'));
    const counts = new Set();
    let isSaved = false;
    const saving = saveProject(path, projectSchema.parse({ sources })).then(() => (isSaved = true));
    do {
      await new Promise(setImmediate);
      counts.add(JSON.parse(readFileSync(path, 'utf8')).sources.length);
    } while (!isSaved);
    await saving;
    expect([...counts]).toEqual([1, 9000]);
  });

  test('leaves nothing behind when it fails', async () => {
    const folder = tempFolder();
    mkdirSync(join(folder, 'taken.periphon'));
    await expect(saveProject(join(folder, 'taken.periphon'), projectOf('demo'))).rejects.toThrow(/Cannot write/);
    expect(readdirSync(folder)).toEqual(['taken.periphon']);
  });

  test('does not turn a preset that was opened into a project', async () => {
    const path = writeInto(join(tempFolder(), 'quieter.json'), readFileSync(versionOne('preset.json')));
    await expect(saveProject(path, await openProject(path))).rejects.toThrow(/is a preset.*Save As/);
  });

  test('refuses a project that could not be opened again, and keeps the old file', async () => {
    const path = writeInto(join(tempFolder(), 'song.periphon'), FROZEN);
    const huge = projectSchema.parse({ chain: [{ type: 'gain', params: { note: 'x'.repeat(5e6) } }] });
    await expect(saveProject(path, huge)).rejects.toThrow(/over the limit/);
    expect(readFileSync(path, 'utf8')).toBe(FROZEN);
  });

  test.skipIf(process.platform === 'win32')('keeps a link, and the permissions of the file behind it', async () => {
    const folder = tempFolder();
    const [real, link] = [writeInto(join(folder, 'real.periphon')), join(folder, 'link.periphon')];
    chmodSync(real, 0o640);
    symlinkSync(real, link);
    await saveProject(link, projectOf('demo'));
    expect([lstatSync(link).isSymbolicLink(), statSync(real).mode & 0o777]).toEqual([true, 0o640]);
    expect(await sourceIn(real)).toBe('demo');
  });
});
