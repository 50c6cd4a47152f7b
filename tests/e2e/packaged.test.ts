import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { OUTPUTS_7_1_4, startCard } from '../support/card.ts';
import { ffmpegDecode, tempFolder, writeFloatWav } from '../support/files.ts';
import { levelDb } from '../support/measure.ts';
import { electronPath, KEMAR, need, ROOT } from '../support/parts.ts';
import { pinkNoise } from '../support/signals.ts';
import { openWindow } from '../support/window.ts';
import { button, exportTo, PATIENCE, setControl, soundingOutputs, sourceShown } from './desktop-steps.ts';

const run = promisify(execFile);

async function packageInto(folder) {
  const settings = [`-c.electronDist=${dirname(electronPath())}`, `-c.directories.output=${join(folder, 'built')}`];
  await run(join(ROOT, 'node_modules/.bin/electron-builder'), ['--linux', 'dir', ...settings], { cwd: ROOT });
  const built = readdirSync(join(folder, 'built')).find((name) => name.endsWith('-unpacked'));
  const app = join(folder, 'moved app');
  renameSync(join(folder, 'built', built), app);
  // The test runtime's own launcher.
  rmSync(join(app, 'resources/app/index.js'), { force: true });
  return app;
}

/** The files that a process and its descendants have loaded. */
function mappedFiles(pid) {
  try {
    const tasks = readdirSync(`/proc/${pid}/task`);
    const children = tasks.flatMap(
      (id) => readFileSync(`/proc/${pid}/task/${id}/children`, 'utf8').match(/\d+/g) ?? [],
    );
    return [...readFileSync(`/proc/${pid}/maps`, 'utf8').match(/\/.*/g), ...children.flatMap(mappedFiles)];
  } catch {
    return [];
  }
}

test.runIf(process.platform === 'linux')(
  'the packaged app, moved away, plays on the card and exports',
  async (context) => {
    need(context, 'electron', 'card', 'ffmpeg', 'kemar');
    const folder = tempFolder();
    const app = await packageInto(folder);
    const executable = join(app, 'periphon');
    const voice = pinkNoise(1, 3);
    const song = writeFloatWav(join(folder, 'voice.wav'), [voice, voice]);
    const card = await startCard();
    const window = await openWindow('desktop', { executable, args: [song], cwd: folder, env: card.env });
    await sourceShown(window, 'voice.wav');

    await setControl(window, 'Centre', 1);
    const recording = await card.record();
    await button(window, 'Play').click();
    await expect.poll(() => soundingOutputs(recording), PATIENCE).toEqual([OUTPUTS_7_1_4.C]);
    // The checkout is still there, so working is not proof enough that the app's own copies are in use.
    const native = new Set(mappedFiles(window.app.process().pid).filter((path) => /naudiodon|portaudio/.test(path)));
    const release = join(app, 'resources/app/node_modules/naudiodon/build/Release');
    expect(native).toEqual(new Set(['naudiodon.node', 'libportaudio.so.2'].map((name) => join(release, name))));
    await button(window, 'Pause').click();
    recording.stop();

    await exportTo(window, join(folder, 'out.wav'));
    const [, , centre] = ffmpegDecode(join(folder, 'out.wav'), 12);
    expect(levelDb(centre) - levelDb(voice)).toBeCloseTo(3, 0);
    expect(window.errors).toEqual([]);
    await window.close();

    // Each decoder, and the reader of SOFA files, is a package of its own that might have been left out.
    const inputs = ['mp3', 'ogg', 'opus'].map((extension) => join(folder, `as-${extension}.${extension}`));
    await run('ffmpeg', ['-v', 'error', '-t', '0.5', '-i', song, ...inputs]);
    const render = [
      join(app, 'resources/app/dist/main/cli.cjs'),
      'render',
      ...inputs,
      '-o',
      'all/',
      '--jobs',
      '1',
      '--json',
    ];
    const asNode = { cwd: folder, env: { ELECTRON_RUN_AS_NODE: '1', PATH: '', PERIPHON_HOME: join(folder, 'home') } };
    const { stdout } = await run(executable, [...render, '--stage', `binaural:room=none,hrtf=${KEMAR}`], asNode);
    expect(stdout.match(/"layout":"2\.0"/g)).toHaveLength(3);

    // The speech model takes noise away. A render of this length runs it on a thread.
    const noise = pinkNoise(2, 20.5, 0.1, 16_000);
    const long = [writeFloatWav(join(folder, 'long.wav'), [noise], 16_000), '-o', 'speech.wav', '--jobs', '2'];
    const stages = ['--stage', 'dialogue:backgroundDb=off', '--stage', 'upmix'];
    await run(executable, [...render.slice(0, 2), ...long, ...stages], asNode);
    const [, , speech] = ffmpegDecode(join(folder, 'speech.wav'), 6);
    expect(levelDb(speech) - levelDb(noise)).toSatisfy((changeDb) => changeDb < -15 && changeDb > -120);
  },
);
