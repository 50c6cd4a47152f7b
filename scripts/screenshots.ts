/** Makes the window's pictures in docs/images. Needs a build, Chromium, ffmpeg, alsa-utils, and PulseAudio for the virtual card. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium, type Locator, type Page } from 'playwright-core';
import { ROOT } from './build/staleness.mjs';

const CARD = join(ROOT, 'tests/support/virtual-card');
const IMAGES = join(ROOT, 'docs/images');
/** Where the demo has its whole band playing. */
const SHOWN_S = 11;
const HEADPHONE_EQ = `Preamp: -5 dB
Filter 1: ON LSC Fc 105 Hz Gain 5 dB Q 0.7
Filter 2: ON PK Fc 210 Hz Gain -2.5 dB Q 0.8
Filter 3: ON PK Fc 3200 Hz Gain -3 dB Q 2
Filter 4: ON HSC Fc 9000 Hz Gain 2.5 dB Q 0.7
`;

interface Hands {
  role(kind: Parameters<Page['getByRole']>[0], name: string | RegExp): Locator;
  type(name: string, text: string): Promise<void>;
  shoot(name: string): Promise<void>;
  /** Plays the demo from this second until it reaches the part that is shown. */
  playFrom(startS: number): Promise<void>;
}

function handsOn(page: Page): Hands {
  const role: Hands['role'] = (kind, name) => page.getByRole(kind, { name, exact: true }).last();
  const type = async (name: string, text: string): Promise<void> => {
    await role('textbox', name).fill(text);
    await page.keyboard.press('Enter');
  };
  const shoot = async (name: string): Promise<void> => {
    await page.evaluate('document.activeElement.matches("input, button") && document.activeElement.blur()');
    await page.mouse.move(720, 890);
    await page.waitForTimeout(300);
    await page.screenshot({ path: join(IMAGES, `${name}.png`) });
  };
  const playFrom = async (startS: number): Promise<void> => {
    const reach = (second: number): Promise<void> =>
      page.locator(`[aria-label="Position"][aria-valuenow="${second}"]`).waitFor();
    if (await role('button', 'Pause').isVisible()) await role('button', 'Pause').click();
    await role('button', 'Play').waitFor();
    await type('Time', String(startS));
    await reach(startS);
    await role('button', 'Play').click();
    await reach(SHOWN_S);
  };
  return { role, type, shoot, playFrom };
}

/** For the tabs of docs/window.md, and the location guide. It leaves the chain and the tab as it found them. */
async function pictureViews(page: Page): Promise<void> {
  const { role, shoot, playFrom } = handsOn(page);
  await role('tab', 'Analysis').click();
  await playFrom(0);
  await shoot('views-analysis');

  await role('tab', 'Matrix').click();
  await role('combobox', 'Matrix to edit').selectOption({ label: 'Steady ambience' });
  await playFrom(SHOWN_S - 4);
  await shoot('views-matrix');

  await role('button', /^Presets/).click();
  await role('menuitem', 'Field recording').click();
  await role('menuitem', /^Two talkers/).click();
  await role('tab', 'Analysis').click();
  await role('radio', 'Microphone downmix').check();
  await playFrom(SHOWN_S - 4);
  await shoot('views-microphones');
  await role('button', /^Undo/).click();
  await role('tab', 'Speakers').click();
}

/** The demo, with ALSA's test voice over it from 4.5 s. */
function writeSoundtrack(path: string): void {
  const phrases = ['Front_Left', 'Front_Center', 'Front_Right', 'Side_Left'];
  const files = [join(ROOT, 'assets/demo.flac'), ...phrases.map((name) => `/usr/share/sounds/alsa/${name}.wav`)];
  const graph = `[1][2][3][4]concat=n=4:v=0:a=1,adelay=4500,pan=stereo|c0=c0|c1=c0[voice];[0][voice]amix=weights=0.4 0.7:normalize=0`;
  execFileSync('ffmpeg', ['-v', 'error', ...files.flatMap((file) => ['-i', file]), '-filter_complex', graph, path]);
}

/** For docs/guides/film.md. It replaces the source and the chain. */
async function pictureDialogue(page: Page, folder: string): Promise<void> {
  const { role, type, shoot, playFrom } = handsOn(page);
  writeSoundtrack(join(folder, 'Soundtrack.wav'));
  await page.keyboard.press('Escape');
  await role('button', 'Open audio').click();
  await type('Name', join(folder, 'Soundtrack.wav'));
  await role('button', /^Presets/).click();
  await role('menuitem', /^Film/).click();
  await role('menuitem', /^Clear speech/).click();
  await role('tab', 'Analysis').click();
  await role('radio', 'Dialogue').check();
  await page.getByRole('region', { name: 'Meters' }).getByRole('button', { name: 'Dialogue' }).click();
  await playFrom(0);
  await shoot('views-dialogue');
}

/** For docs/window.md. */
async function pictureWindow(page: Page, folder: string): Promise<void> {
  const { role, type, shoot, playFrom } = handsOn(page);
  await playFrom(0);
  await shoot('window');

  await role('radio', 'Headphones').check();
  await role('button', 'Room, HRTF, EQ and tracker').click();
  await role('button', 'Headphone EQ: None').click();
  writeFileSync(join(folder, 'My headphones.txt'), HEADPHONE_EQ);
  await type('Name', join(folder, 'My headphones.txt'));
  await page.waitForTimeout(1500);
  await shoot('window-headphones');
  await page.keyboard.press('Escape');
  await role('radio', 'Speakers').check();

  await role('button', 'Export').click();
  await role('switch', 'Loudness').click();
  await role('switch', 'Write a report').click();
  await type('Destination', join(folder, 'Demo 7.1.4.wav'));
  await role('button', 'Start export').click();
  await page.getByText(/^Done/).waitFor();
  await type('Destination', '/Mixes/Demo 7.1.4.wav');
  await shoot('window-export');
  await page.keyboard.press('Escape');

  await role('button', /^Upmix 2/).click();
  await role('button', 'Add a stage').click();
  await role('menuitem', /^Widen/).click();
  await role('button', 'Add a stage').click();
  await shoot('window-chain');
}

/** For docs/guides/room.md. */
async function pictureStudio(page: Page): Promise<void> {
  const { role, shoot } = handsOn(page);
  const typed = { 'L Distance': '2.4', 'R Distance': '2.4', 'C Distance': '2.1', 'C Trim': '-1.5', 'LFE Delay': '2' };
  await role('button', /^Presets/).click();
  await role('menuitem', 'Music').click();
  await role('menuitem', /^Music in 7.1.4/).click();
  await role('tab', 'Speakers').click();
  await role('button', 'Set up…').click();
  for (const [name, text] of Object.entries({ ...typed, 'Bass crossover': '80' })) {
    await role('spinbutton', name).fill(text);
    await page.keyboard.press('Enter');
  }
  await role('button', 'LFE +10 dB').click();
  await shoot('studio-speaker-set');
}

const folder = mkdtempSync(join(tmpdir(), 'periphon-screenshots-'));
const env = { ...process.env, PERIPHON_HOME: folder, VIRTUAL_CARD: folder, PULSE_SERVER: `unix:${folder}/socket` };
// A busy machine needs a larger buffer, given as the argument, to show no dropouts.
const output = { bufferFrames: Number(process.argv[2] ?? 512) };
writeFileSync(join(folder, 'settings.json'), JSON.stringify({ format: 'periphon-settings', version: 1, output }));
mkdirSync(IMAGES, { recursive: true });
const browser = await chromium.launch({ executablePath: process.env.PERIPHON_CHROMIUM ?? '/usr/bin/chromium' });
execFileSync(CARD, ['start'], { env });
const server = spawn(process.execPath, [join(ROOT, 'dist/main/cli.cjs'), 'serve'], { env });
try {
  const [address] = await once(server.stdout, 'data');
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(String(address).trim());
  await page.getByRole('slider', { name: 'Position' }).waitFor();
  await pictureViews(page);
  await page.getByRole('button', { name: 'Reset meters' }).click();
  await pictureWindow(page, folder);
  await pictureDialogue(page, folder);
  await page.keyboard.press('Escape');
  await pictureStudio(page);
} finally {
  await browser.close();
  if (server.kill()) await once(server, 'exit');
  execFileSync(CARD, ['stop'], { env });
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
