/** The window itself: its names, its keys, its states, and what it costs while it runs. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { STAGES } from '../../dsp/stages/index.ts';
import { startCard } from '../support/card.ts';
import { tempFolder, writeFloatWav } from '../support/files.ts';
import { need } from '../support/parts.ts';
import { sine } from '../support/signals.ts';
import { openApp, seriousFindings } from './driver.ts';

const WAIT = { timeout: 20_000 };
const MARKUP = '<img src=x onerror=alert(1)> & "<b>".wav';

/** Runs before the page: React reports each commit to this hook, and every frame that is asked for is counted. */
function countWork() {
  window.work = { commits: 0, frames: 0 };
  window.__REACT_DEVTOOLS_GLOBAL_HOOK__ = {
    supportsFiber: true,
    inject: () => 1,
    onCommitFiberRoot: () => window.work.commits++,
  };
  const request = window.requestAnimationFrame;
  window.requestAnimationFrame = (callback) => ++window.work.frames && request(callback);
}

/** Runs before the page, so that a test can drop its link. */
function keepSocket() {
  window.WebSocket = class extends WebSocket {
    constructor(address) {
      super(address);
      window.socket = this;
    }
  };
}

test('the first run is one key from sound, renders nothing while it plays, rests, and reconnects', async (context) => {
  need(context, 'browser');
  const app = await openApp('browser', { env: { PULSE_SERVER: `unix:${join(tempFolder(), 'none')}` } });
  const { page } = app;
  await page.addInitScript(countWork);
  await page.addInitScript(keepSocket);
  await page.reload();
  for (const name of ['Transport', 'Sources', 'Chain', 'Meters', 'Monitor']) await app.region(name).waitFor();
  await app.stage('Upmix').getByText('2.0 → 7.1.4').waitFor();
  await app.role('combobox', 'Output device').selectOption('null');
  const position = app.role('slider', 'Position');
  await position.focus();
  await page.keyboard.press('Space');

  const second = async () => Number(await position.getAttribute('aria-valuenow'));
  const workOver = async (wait) => {
    const before = await page.evaluate('({ ...work })');
    await wait();
    const after = await page.evaluate('({ ...work })');
    return { commits: after.commits - before.commits, frames: after.frames - before.frames };
  };
  await expect.poll(second, WAIT).toBeGreaterThan(0);
  expect(await page.evaluate('work.commits')).toBeGreaterThan(0);
  const from = await second();
  const playing = await workOver(() => expect.poll(second, WAIT).toBeGreaterThan(from + 1));
  expect(playing.frames).toBeGreaterThan(10);
  // A dropout on a busy machine is counted in the status bar.
  expect(playing.commits).toBeLessThan(playing.frames / 10);

  await page.keyboard.press('Space');
  await app.role('button', 'Play').waitFor();
  await expect.poll(() => workOver(() => page.waitForTimeout(300)), WAIT).toEqual({ commits: 0, frames: 0 });

  // The noise can be stopped on headphones too.
  await app.click('Check');
  await app.role('radio', 'Headphones').check();
  await app.click(/^Check: /);
  await app.role('button', /^Check/).waitFor({ state: 'detached' });

  await page.evaluate('socket.close()');
  await app.role('button', 'Reconnect').waitFor();
  for (let presses = 0; presses < 3; presses++) await page.keyboard.press('Escape');
  await app.click('Reconnect');
  await app.play();
  expect(app.errors).toEqual([]);
});

test('every stage and dialog is accessible and fits the small window, and markup stays text', async (context) => {
  need(context, 'browser');
  const folder = tempFolder();
  const bytes = [...readFileSync(writeFloatWav(join(folder, 'tone.wav'), [sine(440, 0.1), sine(550, 0.1)]))];
  const app = await openApp('browser', { size: { width: 1100, height: 700 }, cwd: folder });
  const { page } = app;
  const findings = [];
  const check = async () => {
    findings.push(...(await seriousFindings(page)));
    expect(await page.evaluate('[document.body.scrollWidth, document.body.scrollHeight]')).toEqual([1100, 700]);
  };

  const named = writeFloatWav(join(folder, MARKUP), [sine(440, 0.1), sine(550, 0.1)]);
  await app.openAudio(named);
  await app.region('Sources').getByText(MARKUP, { exact: true }).waitFor();
  const drop = (content) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(content)], 'dropped.wav'));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  };
  await page.evaluate(drop, bytes);
  await app.region('Timeline').getByText('dropped.wav').waitFor();

  for (const { label } of STAGES.slice(1)) await app.addStage(label);
  const more = app.region('Chain').getByRole('button', { name: /^More/ });
  await more.evaluateAll((buttons) => buttons.map((button) => button.click()));
  await check();
  await app.menu(/^Project/, 'New project');
  await app.click('Don’t save');
  await app.openAudio(named);

  await app.role('radio', 'Headphones').check();
  await app.click('Room, HRTF, EQ and tracker');
  await check();
  await page.keyboard.press('Escape');
  await app.click('Export');
  await app.click('Start export');
  await app.region('Queue').getByText(/^Done/).waitFor();
  await check();
  await app.click('Browse…');
  await app.role('button', MARKUP).waitFor();
  await check();
  expect(await page.locator('img, b').count()).toBe(0);
  expect(findings.join('\n')).toBe('');
  expect(app.errors).toEqual([]);
});

test('controls step and reset, stages reorder, and snapshots and presets keep their chains', async (context) => {
  need(context, 'browser');
  const app = await openApp('browser');
  const { keyboard } = app.page;
  const value = (name) => app.role('spinbutton', name).inputValue();
  const order = () =>
    app
      .region('Chain')
      .getByRole('listitem')
      .evaluateAll((cards) => cards.map((card) => card.ariaLabel));
  await app.addStage('Gain');
  await app.role('slider', 'Gain').focus();
  for (const key of ['ArrowDown', 'ArrowDown', 'Shift+ArrowUp']) await keyboard.press(key);
  expect(await value('Gain')).toBe('−0.95 dB');

  await app.role('radio', 'B').check();
  await app.role('slider', 'Gain').dblclick();
  await app.drag(app.role('button', /^Gain 7/), [0.5, 0.5], [0.5, -8]);
  expect([await value('Gain'), await order()]).toEqual(['0.0 dB', ['Gain', 'Upmix']]);
  await keyboard.press('b');
  expect([await value('Gain'), await order()]).toEqual(['−0.95 dB', ['Upmix', 'Gain']]);

  await app.menu(/^Presets/, 'Save as a preset…');
  await app.type(app.role('textbox', 'Name'), 'Mine');
  await app.role('button', 'Presets: Mine').waitFor();
  await app.menu('Gain menu', 'Remove');
  await app.menu(/^Presets/, 'Mine');
  expect(await value('Gain')).toBe('−0.95 dB');

  await app.type(app.role('spinbutton', 'Volume'), '40');
  await keyboard.press('Control+z');
  expect([await value('Volume'), await order()]).toEqual(['−40.0 dB', ['Upmix']]);

  expect(app.errors).toEqual([]);
});

test('a pulled card is reported, and playback carries on from its place on another device', async (context) => {
  need(context, 'browser', 'card');
  const card = await startCard();
  const app = await openApp('browser', { env: card.env });
  await app.role('slider', 'Position').waitFor();
  await app.type(app.role('textbox', 'Time'), '0:08');
  await app.play();
  const second = async () => Number(await app.role('slider', 'Position').getAttribute('aria-valuenow'));
  await expect.poll(second, WAIT).toBeGreaterThan(8);
  await card.unplug();
  await app.page
    .getByRole('alert')
    .getByText(/Your position and settings are kept/)
    .waitFor();
  const place = await second();
  expect(place).toBeGreaterThan(8);
  await app.click('Silent output');
  await expect.poll(second, WAIT).toBeGreaterThan(place);
  expect(await app.page.getByRole('alert').count()).toBe(0);
  expect(app.errors).toEqual([]);
});
