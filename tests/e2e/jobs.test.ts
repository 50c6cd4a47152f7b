/** Whole jobs in the window, judged by the audio that results. */
import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { OUTPUTS_5_1, startCard } from '../support/card.ts';
import { periphon } from '../support/cli.ts';
import { writeInto } from '../support/documents.ts';
import { ffmpegDecode, tempFolder, writeFloatWav } from '../support/files.ts';
import { bandEnergy, db, levelDb, nullDb, spectrum } from '../support/measure.ts';
import { need } from '../support/parts.ts';
import { between, generate, mix, pinkNoise, scaled, silence, sine } from '../support/signals.ts';
import { openApp } from './driver.ts';

const TONES_HZ = { L: 500, R: 1500, C: 4000 };
const threeTones = (seconds) => {
  const [left, right, centre] = Object.values(TONES_HZ).map((hz) => sine(hz, seconds, 0.2));
  return [mix(left, centre), mix(right, centre)];
};
const toneDb = (signal, hz) => db(bandEnergy(spectrum(signal, { windowed: true }), hz - 50, hz + 50));
const lead = (levels, index) => levels[index] - Math.max(...levels.toSpliced(index, 1));
const noise = () => [pinkNoise(1, 2), pinkNoise(2, 2)];
const WAIT = { timeout: 20_000 };

describe.each([
  ['browser', 'browser'],
  ['desktop', 'electron'],
])('in the %s', (host, part) => {
  test('a song is upmixed, heard with its centre soloed, and exported whole', async (context) => {
    need(context, part, 'card', 'ffmpeg');
    const folder = tempFolder();
    const card = await startCard();
    const app = await openApp(host, { env: card.env });
    await app.openAudio(writeFloatWav(join(folder, 'song.wav'), threeTones(4)));
    await app.role('combobox', 'Layout', app.stage('Upmix')).selectOption('5.1');
    await app.type(app.role('spinbutton', 'Centre', app.stage('Upmix')), '1');
    await app.play();
    await app.click('Solo C');

    const heard = await card.record();
    const centreLeadDb = async () => {
      const outputs = await heard.next(0.3);
      return levelDb(outputs[OUTPUTS_5_1.C]) - Math.max(-140, ...outputs.toSpliced(OUTPUTS_5_1.C, 1).map(levelDb));
    };
    await expect.poll(centreLeadDb, WAIT).toBeGreaterThan(90);

    const exported = ffmpegDecode(await app.exportTo(join(folder, 'song 5.1.wav')), 6);
    expect(exported[0].length).toBe(4 * 48000);
    for (const [speaker, hz] of Object.values(TONES_HZ).entries()) {
      expect(
        lead(
          exported.map((channel) => toneDb(channel, hz)),
          speaker,
        ),
      ).toBeGreaterThan(30);
    }
    expect(app.errors).toEqual([]);
  });

  test('edits are undone a drag at a time, saved, reopened, and recovered after a kill', async (context) => {
    need(context, part, 'ffmpeg');
    const [folder, home] = [tempFolder(), tempFolder()];
    const [source, project] = [noise(), join(folder, 'mix.periphon')];
    const song = writeFloatWav(join(folder, 'song.wav'), source);
    const gainOf = (app) => app.role('spinbutton', 'Gain', app.stage('Gain'));
    const exportedNullDb = async (app, name, gainDb) => {
      const expected = source.map((channel) => scaled(channel, 10 ** (gainDb / 20)));
      return nullDb(ffmpegDecode(await app.exportTo(join(folder, name)), 2), expected);
    };

    const first = await openApp(host, { home, args: [song] });
    await first.region('Timeline').getByText('song.wav').waitFor();
    await first.click('Upmix on');
    await first.addStage('Gain');
    await first.type(gainOf(first), '-6,5 dB');
    await first.drag(first.role('slider', 'Gain'), [0.5, 0.5], [0.5, 1.2]);
    const dragged = await gainOf(first).inputValue();
    expect(dragged).not.toBe('−6.5 dB');
    for (const [keys, shown] of [
      ['Control+z', '−6.5 dB'],
      ['Control+Shift+z', dragged],
      ['Control+z', '−6.5 dB'],
    ]) {
      await first.page.keyboard.press(keys);
      await expect.poll(() => gainOf(first).inputValue()).toBe(shown);
    }
    expect(await exportedNullDb(first, 'undone.wav', -6.5)).toBeLessThan(-120);
    await first.withFile(project, () => first.page.keyboard.press('Control+s'));
    await first.page.getByText('Saved mix.periphon.').waitFor();
    await first.close();
    await periphon(['render', song, '-o', join(folder, 'command.wav'), '--preset', project, '--depth', '32f']);
    expect(readFileSync(join(folder, 'command.wav')).equals(readFileSync(join(folder, 'undone.wav')))).toBe(true);

    const second = await openApp(host, { home, args: [project] });
    await second.role('button', 'Project: mix').waitFor();
    expect(await gainOf(second).inputValue()).toBe('−6.5 dB');
    await second.type(gainOf(second), '-17.25');
    const isKept = () =>
      readdirSync(home, { recursive: true }).some(
        (name) => /recovery.*\.json$/.test(name) && readFileSync(join(home, name), 'utf8').includes('-17.25'),
      );
    await expect.poll(isKept, WAIT).toBe(true);
    await second.kill();

    const third = await openApp(host, { home });
    await third.click('Restore');
    await third.role('button', 'Project: mix, edited').waitFor();
    expect(await exportedNullDb(third, 'recovered.wav', -17.25)).toBeLessThan(-120);
    expect(readFileSync(project, 'utf8')).not.toContain('-17.25');
    expect([first, second, third].flatMap((app) => app.errors)).toEqual([]);
  });
});

test('a loaded head is what is heard and exported', async (context) => {
  need(context, 'browser', 'card', 'ffmpeg');
  const folder = tempFolder();
  // A HeSuVi head that hears each speaker 20 dB louder in the far ear, as no real head does.
  const isNearEar = [1, 0, 1, 0, 1, 0, 0, 1, 0, 1, 0, 1, 0, 0];
  const responses = isNearEar.map((isNear) => generate(256, (n) => (n === 16 ? (isNear ? 0.05 : 0.5) : 0)));
  const head = writeFloatWav(join(folder, 'crossed.wav'), responses);
  const song = writeFloatWav(join(folder, 'left.wav'), [sine(2000, 3), silence(3)]);
  const card = await startCard();
  const app = await openApp('browser', { env: card.env, args: [song] });
  await app.region('Timeline').getByText('left.wav').waitFor();
  await app.role('radio', 'Headphones').check();
  await app.role('combobox', 'Room').selectOption('none');
  await app.play();
  const rightOverLeftDb = ([left, right]) => toneDb(right, 2000) - toneDb(left, 2000);
  const heard = await card.record();
  const heardDb = async () => rightOverLeftDb(await heard.next(0.3));
  await expect.poll(heardDb, WAIT).toBeLessThan(-3);

  await app.withFile(head, () => app.click('HRTF: Built-in KEMAR'));
  await expect.poll(heardDb, WAIT).toBeCloseTo(20, 0);
  const path = await app.exportTo(join(folder, 'ears.wav'), () => app.role('radio', 'Binaural, as monitored').check());
  expect(rightOverLeftDb(ffmpegDecode(path, 2))).toBeCloseTo(20, 0);

  await app.withFile(writeInto(join(folder, 'notes.sofa'), 'no head'), () => app.click('HRTF: crossed.wav'));
  await app
    .region('Monitor')
    .getByText(/"notes.sofa" is not a SOFA file/)
    .waitFor();
  await heard.next(0.3);
  expect(await heardDb()).toBeCloseTo(20, 0);
  expect(app.errors).toEqual([]);
});

test('a live input waits for Play, and is recorded through the chain', async (context) => {
  need(context, 'browser', 'card', 'ffmpeg');
  const folder = tempFolder();
  const card = await startCard();
  const app = await openApp('browser', { env: card.env });
  await app.play();
  await app.menu('Add a source', 'Live input');
  await app.role('button', 'Play').waitFor();
  const tone = sine(1000, 100);
  card.feed(writeFloatWav(join(folder, 'feed.wav'), [tone, tone]));
  await app.withFile(join(folder, 'take.wav'), () => app.click('Record'));
  await app
    .region('Sources')
    .getByText(/Recording 00:0[1-9] to take.wav/)
    .waitFor();
  await app.click('Record');
  await app.page.getByRole('button', { name: 'Record', pressed: false }).waitFor();
  const levels = ffmpegDecode(join(folder, 'take.wav'), 12).map(levelDb);
  expect(levels[2]).toBeGreaterThan(-30);
  // The first run's preset gives C half of the power, and L and R a quarter each.
  expect(lead(levels, 2)).toBeCloseTo(3.01, 1);
  expect(lead(levels.slice(2), 0)).toBeGreaterThan(30);
  expect(app.errors).toEqual([]);
});

test('a region and a batch are exported, and an existing file is replaced only when asked', async (context) => {
  need(context, 'browser', 'ffmpeg');
  const folder = tempFolder();
  const source = noise();
  const songs = ['one.wav', 'two.wav'].map((name) => writeFloatWav(join(folder, name), source));
  const app = await openApp('browser', { args: songs });
  await app.region('Timeline').getByText('one.wav').waitFor();
  await app.menu('Upmix menu', 'Remove');
  await app.drag(app.role('slider', 'Position'), [0.2, 0.5], [0.9, 0.5]);
  await app.type(app.role('textbox', 'Region start'), '0.5');
  await app.type(app.role('textbox', 'Region end'), '0:01.25');

  const taken = writeInto(join(folder, 'part.wav'), 'older work');
  await app.click('Export');
  await app.role('radio', 'Float').check();
  await app.role('radio', /^Region/).check();
  await app.type(app.role('textbox', 'Destination'), taken);
  await app.click('Start export');
  await app.role('button', 'Replace').waitFor();
  expect(readFileSync(taken, 'utf8')).toBe('older work');
  await app.click('Replace');
  const [download] = await Promise.all([app.page.waitForEvent('download'), app.role('link', 'part.wav').click()]);
  expect(ffmpegDecode(await download.path(), 2)).toEqual(source.map((channel) => between(channel, 0.5, 1.25)));

  await app.role('radio', 'All 2 files').check();
  await app.role('radio', 'FLAC').check();
  await app.click('Start export');
  for (const name of ['one.flac', 'two.flac']) {
    await app.role('link', name).waitFor();
    expect(nullDb(ffmpegDecode(join(folder, 'Exports', name), 2), source)).toBeLessThan(-100);
  }
  expect(app.errors).toEqual([]);
});

test('a moved film-order file is relinked, and a stage that does not fit it is put right', async (context) => {
  need(context, 'browser', 'ffmpeg');
  const folder = tempFolder();
  const film = { L: 300, C: 700, R: 1100, Ls: 1900, Rs: 2900, LFE: 60 };
  const song = writeFloatWav(
    join(folder, 'reel.wav'),
    Object.values(film).map((hz) => sine(hz, 1, 0.1)),
  );
  const damaged = writeInto(join(folder, 'damaged.periphon'), '{"format": "periphon');
  const project = join(folder, 'reel.periphon');
  const app = await openApp('browser', { args: [song] });
  await app.role('combobox', 'Source layout').selectOption('5.1:film');
  await app.role('combobox', 'Layout', app.stage('Upmix')).selectOption('2.0');
  await app
    .stage('Upmix')
    .getByText(/cannot make 2.0 from the larger 5.1/)
    .waitFor();
  await app.click('Downmix instead');
  await app.withFile(project, () => app.page.keyboard.press('Control+s'));
  await app.role('button', 'Project: reel').waitFor();

  await app.withFile(damaged, () => app.menu('Project: reel', 'Open project…'));
  await app
    .role('log', 'Notices')
    .getByText(/damaged\.periphon/)
    .waitFor();
  expect(readFileSync(damaged, 'utf8')).toBe('{"format": "periphon');

  const moved = join(tempFolder(), 'reel.wav');
  renameSync(song, moved);
  await app.menu('Project: reel', 'reel');
  await app.withFile(moved, () => app.click('Relink…'));
  await app.role('slider', 'Position').waitFor();
  const [left] = ffmpegDecode(await app.exportTo(join(folder, 'stereo.wav')), 2);
  const relativeDb = (speaker) => toneDb(left, film[speaker]) - toneDb(left, film.L);
  expect(relativeDb('C')).toBeCloseTo(-3.01, 1);
  expect(relativeDb('Ls')).toBeCloseTo(-3.01, 1);
  expect(Math.max(...['R', 'Rs', 'LFE'].map(relativeDb))).toBeLessThan(-60);
  expect(app.errors).toEqual([]);
});
