import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { periphon } from '../support/cli.ts';
import { ffmpegDecode, tempFolder, writeFloatWav } from '../support/files.ts';
import { levelDb, meanProduct, nullDb } from '../support/measure.ts';
import { need } from '../support/parts.ts';
import { mix, RATE, scaled, silence, sine, whiteNoise } from '../support/signals.ts';
import { openApp, seriousFindings } from './driver.ts';

/** Opens a project of one file and a chain. */
async function openWith(host, channels, chain, fields = {}) {
  const folder = tempFolder();
  const [source, project] = [join(folder, 'source.wav'), join(folder, 'work.periphon')];
  writeFloatWav(source, channels);
  const sources = [{ id: 'a', kind: 'file', path: source }];
  writeFileSync(project, JSON.stringify({ format: 'periphon-project', version: 1, sources, chain, ...fields }));
  const app = await openApp(host, { args: [project] });
  await app.region('Timeline').getByText('source.wav').waitFor();
  const exported = async (name, channelCount) => ffmpegDecode(await app.exportTo(join(folder, name)), channelCount);
  return { ...app, folder, source, exported };
}

const noises = (count) => Array.from({ length: count }, (_, channel) => whiteNoise(channel + 1, 1, 0.03));
const mixed = (channels, gains) => mix(...channels.map((channel, index) => scaled(channel, gains[index])));
const gainOf = (levelDb) => 10 ** (levelDb / 20);

async function centreOf(target) {
  const { x, y, width, height } = await target.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

async function dragBetween({ mouse }, from, to) {
  await mouse.move(from.x, from.y);
  await mouse.down();
  await mouse.move(to.x, to.y, { steps: 5 });
  await mouse.up();
}

/** `reach` is 1 on the ring at ear level, where the speaker starts. */
async function dragSpeaker({ page, role }, name, azimuthDeg, reach) {
  // Electron's page is laid out before its window has its size; hovering waits until the speaker stands still.
  await role('button', `Speaker ${name}`).hover();
  const middle = await centreOf(role('img', /^The room from above/));
  const from = await centreOf(role('button', `Speaker ${name}`));
  const [radius, angle] = [reach * Math.hypot(from.x - middle.x, from.y - middle.y), (azimuthDeg * Math.PI) / 180];
  await dragBetween(page, from, { x: middle.x - radius * Math.sin(angle), y: middle.y - radius * Math.cos(angle) });
}

test.for(['browser', 'desktop'])('edit a fold-down cell, in the %s', async (host, context) => {
  need(context, host === 'browser' ? 'browser' : 'electron', 'ffmpeg');
  const input = noises(6);
  const app = await openWith(host, input, [{ type: 'downmix' }]);
  const { page, role } = app;
  const cell = (name) => role('gridcell', new RegExp(`^${name}:`));
  await role('tab', 'Matrix').click();

  await cell('C to L').click();
  await page.keyboard.type('-6,5\n');
  for (const key of ['ArrowDown', 'Alt+ArrowDown', 'i']) await page.keyboard.press(key);
  const surround = await centreOf(cell('Ls to L'));
  await dragBetween(page, surround, { ...surround, y: surround.y + 30 });
  await cell('LFE to R').click();
  await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', '-20,0;−inf;-1,5');
    document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
  });
  // A whole drag is one step to undo.
  const own = await centreOf(cell('R to R'));
  await dragBetween(page, own, { ...own, y: own.y + 40 });
  await role('gridcell', 'R to R: −8.0 dB').waitFor();
  await app.click(/^Undo/);

  const [left, right] = await app.exported('folded.wav', 2);
  expect(nullDb([left], [mixed(input, [1, 0, gainOf(-6.5), 0, gainOf(-9), 0])])).toBeLessThan(-120);
  expect(nullDb([right], [mixed(input, [0, 1, -gainOf(-4), gainOf(-20), 0, gainOf(-1.5)])])).toBeLessThan(-120);
  expect(app.errors).toEqual([]);
});

test("each layout keeps its fold-down edit, and Play shows a new bounce's waveform", async (context) => {
  need(context, 'browser');
  const { page, role, region, stage, source } = await openWith('browser', noises(2), [{ type: 'upmix' }]);
  const layout = role('combobox', 'Layout', stage('Upmix'));
  await role('tab', 'Matrix').click();
  await role('gridcell', /^C to L:/).click();
  await page.keyboard.type('-6\n');
  await layout.selectOption('7.1.4');
  await role('gridcell', 'C to L: −3.0 dB').waitFor();
  await layout.selectOption('5.1');
  await role('gridcell', 'C to L: −6.0 dB').waitFor();

  // Whether the waveform is tall in each half of the strip.
  const halves = () =>
    region('Timeline')
      .locator('canvas')
      .first()
      .evaluate((canvas) =>
        [0.27, 0.77].map((share) => {
          const { data } = canvas.getContext('2d').getImageData(share * canvas.width, 0, 1, canvas.height);
          return data.filter((value, at) => at % 4 === 3 && value > 0).length > 0.3 * canvas.height;
        }),
      );
  await expect.poll(halves, { timeout: 20_000 }).toEqual([true, true]);
  const endsEarly = noises(2).map((row) => row.fill(0, RATE / 2));
  renameSync(writeFloatWav(`${source}.new`, endsEarly), source);
  await role('button', 'Play').click();
  await expect.poll(halves, { timeout: 20_000 }).toEqual([true, false]);
});

test('drag a speaker, and the upmix follows', async (context) => {
  need(context, 'browser', 'ffmpeg');
  const app = await openWith('browser', noises(2), [{ type: 'upmix', params: { height: 0 } }]);
  await dragSpeaker(app, 'Ls', 140, 0.5);
  expect(await app.role('button', 'Speaker Rs').getAttribute('aria-description')).toBe('140° right, 45° up');
  expect(await app.role('button', 'Speaker Ls').getAttribute('aria-pressed')).toBe('false');

  const dragged = await app.exported('dragged.wav', 6);
  const rendered = async (name, layout) => {
    const path = join(app.folder, name);
    await periphon(['render', app.source, '-o', path, '--depth', '32f', '--stage', `upmix:height=0,layout=${layout}`]);
    return ffmpegDecode(path, 6);
  };
  expect(dragged).toEqual(await rendered('typed.wav', 'L+R+C+LFE+Ls@140/45+Rs@-140/45'));
  // Raised, the surrounds have become heights, which are turned off.
  expect(levelDb(dragged[4])).toBeLessThan(levelDb((await rendered('usual.wav', '5.1'))[4]) - 40);
  expect(app.errors).toEqual([]);
});

test('drag a speaker on the desktop, and hear it move on headphones', async (context) => {
  need(context, 'electron', 'ffmpeg');
  const app = await openWith('desktop', [noises(1)[0], silence(1)], [{ type: 'binaural', params: { room: 'none' } }]);
  await dragSpeaker(app, 'L', 70, 1);

  const [near, far] = await app.exported('moved.wav', 2);
  const matches = Array.from({ length: 48 }, (_, lag) =>
    meanProduct(near.subarray(0, 40_000), far.subarray(lag, lag + 40_000)),
  );
  // Woodworth's formula for a head 8.75 cm in radius: 551 µs at 70°, where it was 261 µs at 30°.
  const angle = (70 * Math.PI) / 180;
  const expectedS = (0.0875 / 343) * (angle + Math.sin(angle));
  expect(Math.abs(matches.indexOf(Math.max(...matches)) / RATE - expectedS)).toBeLessThan(60e-6);
  expect(app.errors).toEqual([]);
});

test('the meters read a known tone, and an over stays lit until it is cleared', async (context) => {
  need(context, 'browser');
  const tone = sine(1000, 4, gainOf(-23));
  const app = await openWith('browser', [tone, tone], [{ type: 'gain' }], { loop: true });
  const reading = (name) => app.region('Meters').getByText(name, { exact: true }).locator('+ dd').innerText();
  const overs = () => app.role('status', 'Over lights').textContent();
  await app.play();
  await expect.poll(() => reading('Momentary'), { timeout: 20_000 }).toMatch(/^−23\.0/);
  expect(await reading('Correlation')).toMatch(/^\+1\.00/);
  expect(await overs()).toBe('');

  await app.type(app.stage('Gain').getByRole('spinbutton'), '24');
  await expect.poll(overs, { timeout: 20_000 }).toBe('Over: output L, output R');
  await app.click('Pause');
  await expect.poll(() => reading('Momentary'), { timeout: 20_000 }).toMatch(/^–/);
  expect(await overs()).toBe('Over: output L, output R');
  await app.click('Clear held peaks');
  expect(await overs()).toBe('');
});

test('every view plays without an error or a serious finding, and a sector can be drawn', async (context) => {
  need(context, 'browser');
  const chain = ['stereoize', 'widen', 'mic-downmix', 'cue-decode', 'eq', 'room', 'limiter'].map((type) => ({ type }));
  chain.push({ type: 'upmix', params: { layout: '7.1.4' } });
  const app = await openWith('browser', noises(2), chain, { loop: true });
  const { page, role } = app;
  await role('radio', 'Headphones').check();
  const findings = () => seriousFindings(page, '.view');
  await app.play();
  expect(await findings()).toEqual([]);
  expect(await seriousFindings(page, '[aria-label="Meters"]')).toEqual([]);
  await role('button', 'Speaker Ltb').press('Delete');
  expect(await page.evaluate('document.activeElement.ariaLabel')).toBe('Speaker Rtb');
  for (const [tab, chooser] of [
    ['Matrix', role('combobox', 'Matrix to edit')],
    ['Analysis', role('combobox', 'What to analyse')],
  ]) {
    await role('tab', tab).click();
    await chooser.waitFor();
    const count = await chooser.locator('option').count();
    expect(count).toBeGreaterThan(4);
    for (let index = 0; index < count; index++) {
      await chooser.selectOption({ index });
      await page.locator('.view canvas').first().waitFor({ state: 'attached' });
      expect(await findings()).toEqual([]);
    }
  }

  await role('combobox', 'What to analyse').selectOption({ label: 'Microphone downmix' });
  const middle = await centreOf(role('img', /^Directions and diffuseness/));
  await dragBetween(page, { x: middle.x, y: middle.y - 100 }, { x: middle.x - 100, y: middle.y });
  expect(await role('spinbutton', 'Centre of S1').inputValue()).toBe('45°');
  expect(await role('spinbutton', 'Width of S1').inputValue()).toBe('90°');
  await app.click('Widen on');
  expect(await role('switch', 'Simulate the small speakers').count()).toBe(1);
  expect(app.errors).toEqual([]);
});
