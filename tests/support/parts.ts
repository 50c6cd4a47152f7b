/** System parts that some tests need. Without one they skip with a reason; CI makes that a failure. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const SAMPLES = process.env.PERIPHON_SAMPLES ?? join(ROOT, '../shared/samples');
export const MUSIC = '/usr/share/sonic-pi/samples';
export const SPEECH = '/usr/share/sounds/alsa';
export const KEMAR = '/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa';

export function findOnPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export const chromiumPath = () =>
  process.env.PERIPHON_CHROMIUM ?? findOnPath('chromium', 'chromium-browser', 'google-chrome');

export function electronPath() {
  const folder = process.env.ELECTRON_OVERRIDE_DIST_PATH ?? join(ROOT, 'node_modules/electron/dist');
  return ['electron', 'electron.exe', 'Electron.app/Contents/MacOS/Electron']
    .map((name) => join(folder, name))
    .find(existsSync);
}

const PARTS = {
  ffmpeg: [() => findOnPath('ffmpeg') && findOnPath('ffprobe'), 'ffmpeg is not on the PATH'],
  parallel: [() => findOnPath('parallel'), 'GNU parallel is not on the PATH'],
  samples: [() => existsSync(join(SAMPLES, 'manifest.json')), 'the public samples are absent (set PERIPHON_SAMPLES)'],
  music: [() => existsSync(MUSIC), "Debian's sonic-pi-samples is not installed"],
  speech: [() => existsSync(SPEECH), "Debian's alsa-utils is not installed"],
  kemar: [() => existsSync(KEMAR), "Debian's libmysofa1 is not installed"],
  card: [
    () =>
      findOnPath('pulseaudio') &&
      findOnPath('parec') &&
      existsSync(join(ROOT, 'node_modules/naudiodon/build/Release/naudiodon.node')),
    'the virtual card needs PulseAudio and a built naudiodon',
  ],
  browser: [chromiumPath, 'no Chromium is on the PATH (set PERIPHON_CHROMIUM)'],
  electron: [
    () => electronPath() && (process.platform !== 'linux' || process.env.DISPLAY || findOnPath('Xvfb')),
    'there is no Electron runtime (set ELECTRON_OVERRIDE_DIST_PATH), or no display',
  ],
} as const;

export const has = (name: keyof typeof PARTS) => Boolean(PARTS[name][0]());

/** Call it first in a test: `test('…', (context) => { need(context, 'ffmpeg'); … })`. */
export function need(context, ...names: (keyof typeof PARTS)[]) {
  for (const name of names.filter((part) => !has(part))) {
    // No package installs the samples, so they are demanded only where their folder is expected.
    const optional = name === 'samples' && !process.env.PERIPHON_SAMPLES && !existsSync(join(SAMPLES, '..'));
    if (process.env.PERIPHON_REQUIRE_PARTS && !optional)
      throw new Error(`A required part is missing: ${PARTS[name][1]}.`);
    context.skip(PARTS[name][1]);
  }
}
