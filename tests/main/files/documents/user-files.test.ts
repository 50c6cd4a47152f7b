import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { presetSchema, projectSchema } from '../../../../main/api/schemas/project.ts';
import { studioSchema } from '../../../../main/api/schemas/studio.ts';
import { deletePreset, findPreset, listPresets, savePreset } from '../../../../main/files/documents/presets.ts';
import { Recovery } from '../../../../main/files/documents/recovery.ts';
import { SettingsFile } from '../../../../main/files/documents/settings.ts';
import { tempHome, versionOne, writeInto } from '../../../support/documents.ts';

const frozen = (name) => readFileSync(versionOne(name), 'utf8');

describe('settings', () => {
  test('a version 1 file loads, and the last of many quick changes is the one kept', async () => {
    writeInto(join(tempHome(), 'settings.json'), frozen('settings.json'));
    const { format: _format, version: _version, ...expected } = JSON.parse(frozen('settings.json'));
    // The switch made up for version 1 reading opentrack's yaw backwards.
    expected.tracker.invertYaw = false;
    const settings = await SettingsFile.load();
    expect(settings.current).toMatchObject(expected);
    for (let n = 0; n <= 20; n++) void settings.update({ recentAudio: [`/${n}.wav`] });
    await settings.close();
    expect((await SettingsFile.load()).current).toMatchObject({ ...expected, recentAudio: ['/20.wav'] });
  });

  test('two runs keep the speaker sets that the other made or changed', async () => {
    tempHome();
    const room = (id, trimDb = 0) => ({ id, name: id, speakers: [{ name: 'C', azimuthDeg: 0, output: 1, trimDb }] });
    const choose = (run, ...speakerSets) => run.update({ studio: studioSchema.parse({ speakerSets }) });
    const stored = async () =>
      (await SettingsFile.load()).current.studio.speakerSets.map(({ id, speakers }) => `${id} ${speakers[0].trimDb}`);
    await choose(await SettingsFile.load(), room('mains'), room('old'));
    const [first, second] = [await SettingsFile.load(), await SettingsFile.load()];
    await choose(first, room('mains', -3), room('old'), room('near'));
    await choose(second, room('mains'));
    await second.update({ recentAudio: ['/a.wav'] });
    expect(await stored()).toEqual(['mains -3', 'near 0']);
    await choose(second, room('mains', -6));
    expect(await stored()).toEqual(['mains -6', 'near 0']);
  });

  test.each([
    ['{"format": "periphon-settings", "vers', /cut off/],
    ['{"format": "periphon-settings", "version": 99}', /newer Periphon/],
  ])('%s gives the defaults, and is never written over', async (text, cause) => {
    const path = writeInto(join(tempHome(), 'settings.json'), text);
    const settings = await SettingsFile.load();
    await settings.update({ recentAudio: ['/a.wav'] });
    expect(settings.problem).toMatch(cause);
    expect(settings.current).toMatchObject({ recentAudio: ['/a.wav'], output: { bufferFrames: 512 } });
    expect(readFileSync(path, 'utf8')).toBe(text);
  });
});

describe('user presets', () => {
  const preset = (name, gainDb) => presetSchema.parse({ name, chain: [{ type: 'gain', params: { gainDb } }] });
  const own = async () => (await listPresets()).presets.filter((listed) => !listed.isFactory);

  test('a version 1 file is listed, and a damaged one beside it costs only a warning', async () => {
    const home = tempHome();
    writeInto(join(home, 'presets/a.json'), '{');
    writeInto(join(home, 'presets/b.json'), frozen('preset.json'));
    expect(await own()).toMatchObject([{ name: 'quieter', chain: [{ type: 'gain', params: { gainDb: -6 } }] }]);
    expect((await listPresets()).warnings).toEqual([expect.stringMatching(/a\.json.*cut off/)]);
  });

  test('any name stays inside the folder and apart from the others', async () => {
    const home = tempHome();
    const names = ['../../out', 'out', 'a/b', 'a b', '<b>', '???', 'CON', '夜'.repeat(200)];
    for (const [index, name] of names.entries()) await savePreset(preset(name, -index - 1));
    expect(readdirSync(home)).toEqual(['presets']);
    for (const [index, name] of names.entries())
      expect((await findPreset(name)).chain[0].params.gainDb).toBe(-index - 1);
  });

  test('saving again replaces, deleting removes, and the factory ones are safe from both', async () => {
    tempHome();
    await savePreset(preset('Mine', -1));
    await savePreset(preset('mine', -2));
    expect(await own()).toMatchObject([preset('mine', -2)]);
    await deletePreset('mine');
    expect(await own()).toEqual([]);
    const { name } = (await listPresets()).presets[0];
    await expect(savePreset(preset(name, 0))).rejects.toThrow(/factory preset/);
    await expect(deletePreset(name)).rejects.toThrow(/only your own/);
  });
});

describe('recovery', () => {
  const endedPid = () => spawnSync(process.execPath, ['-v']).pid;
  const leave = (home, pid, text = frozen('recovery.json')) => writeInto(join(home, `recovery/${pid}.json`), text);

  test('the work of a run that ended is offered until it is dropped', async () => {
    leave(tempHome(), endedPid());
    const recovery = new Recovery();
    const expected = { path: '/studio/album/song.periphon', project: { chain: [{ params: { gainDb: -4 } }] } };
    expect(await recovery.claim(expect.unreachable)).toMatchObject(expected);
    expect(await recovery.claim(expect.unreachable)).toMatchObject(expected);
    void recovery.keep({ path: null, project: projectSchema.parse({}) });
    void recovery.keep(null);
    expect(await recovery.claim(expect.unreachable)).toBeNull();
  });

  test('the work of a run that is still going is left alone, unless it dates from before a restart', async () => {
    const path = leave(tempHome(), process.ppid);
    expect(await new Recovery().claim(expect.unreachable)).toBeNull();
    utimesSync(path, 1, 1);
    expect(await new Recovery().claim(expect.unreachable)).not.toBeNull();
  });

  test('a damaged file is explained and kept', async () => {
    const path = leave(tempHome(), endedPid(), '{"format":');
    const warn = vi.fn();
    const recovery = new Recovery();
    expect(await recovery.claim(warn)).toBeNull();
    await recovery.keep(null);
    expect(warn).toHaveBeenCalledWith(expect.stringContaining(path));
    expect(readFileSync(path, 'utf8')).toBe('{"format":');
  });
});
