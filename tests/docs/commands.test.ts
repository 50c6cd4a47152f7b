/** Runs the commands that the manual shows, page by page, on short stand-ins for the files that they name. */
import { execFile, execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { startCard } from '../support/card.ts';
import { CLI } from '../support/cli.ts';
import { tempFolder, writeFloatWav } from '../support/files.ts';
import { PICTURE_CODEC, pictureArgs } from '../support/films.ts';
import { KEMAR, need, ROOT } from '../support/parts.ts';
import { mix, pinkNoise } from '../support/signals.ts';
import { PAGES } from './pages.ts';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const audio = (channelCount) => (path) => {
  const channels = Array.from({ length: channelCount }, (_, channel) =>
    mix(pinkNoise(99, 0.5, 0.04), pinkNoise(channel, 0.5, 0.02)),
  );
  if (path.endsWith('.wav')) writeFloatWav(path, channels);
  else execFileSync('ffmpeg', ['-v', 'error', '-i', writeFloatWav(`${path}.tmp`, channels), '-c:a', 'flac', path]);
};
const video = (path) => {
  const sound = writeFloatWav(`${path}.tmp`, [pinkNoise(1, 0.5, 0.04), pinkNoise(2, 0.5, 0.04)]);
  const streams = `-map 0 -map 1 -map 1 -c:a flac ${PICTURE_CODEC}`.split(' ');
  execFileSync('ffmpeg', ['-v', 'error', ...pictureArgs(0.5), '-i', sound, ...streams, path]);
};
const text = (content) => (path) => writeFileSync(path, content);
const eq = text('Preamp: -3 dB\nFilter 1: ON PK Fc 100 Hz Gain 3 dB Q 1\n');
const project = text(JSON.stringify({ format: 'periphon-project', version: 1, chain: [{ type: 'upmix' }] }));

/** A file is made when its page names it, or the folder that it is in. */
const FILES = {
  'song.wav': audio(2),
  'audio/song.wav': audio(2),
  'xy.wav': audio(2),
  'reel.wav': audio(1),
  'mix.wav': audio(6),
  'mix-5.1.wav': audio(6),
  'film.wav': audio(6),
  'feature.mkv': video,
  'bed-7.1.4.wav': audio(12),
  'ambix.wav': audio(4),
  'poly.wav': audio(4),
  'table.wav': audio(4),
  'album/one.wav': audio(2),
  'album/two.wav': audio(2),
  'stems/vocals.wav': audio(2),
  'stems/drums.wav': audio(2),
  "catalogue/an artist/it's one.flac": audio(2),
  'catalogue/two.flac': audio(2),
  'machines.txt': text(':\n'),
  'hd650.txt': eq,
  'studio-a.json': (path) => writeFileSync(path, /```json\n(.*?)```/s.exec(read('docs/guides/room.md'))[1]),
  'me.sofa': (path) => copyFileSync(KEMAR, path),
  'song.periphon': project,
  'session.periphon': (path) => {
    audio(2)(join(dirname(path), 'stem.wav'));
    const sources = [{ id: 'a', kind: 'file', path: 'stem.wav' }];
    writeFileSync(path, JSON.stringify({ format: 'periphon-project', version: 2, mode: 'mix', sources }));
  },
  'album.periphon': project,
};

/** These open the app, install it or change the system's sound, so they are not run here. */
const ELSEWHERE =
  /^(npm (test|pack|install|run)|npm start( +#.*| -- song\.wav.*)?$|pactl|ELECTRON_RUN_AS_NODE|periphon serve|#)/;

function commandsOf(page) {
  const blocks = [...read(page).matchAll(/^```sh\n(.*?)^```/gms)];
  return blocks.flatMap(([, lines]) => lines.trim().split('\n')).filter((line) => !ELSEWHERE.test(line));
}

/** The same command with the built program, and a moment on the virtual card in place of the reader's own. */
function runnable(line) {
  const command = line.replace(/^npm start --/, 'periphon').replace(/^(PULSE_\w+=\S+ )+/, '');
  if (!command.includes('periphon play')) return command;
  return `${command.replace(/ --(input-)?device \S+| --input-channels \S+/g, '')} --seconds 0.1`;
}

test.for(PAGES.filter((page) => commandsOf(page).length > 0))('the commands of %s work', async (page, context) => {
  need(context, 'ffmpeg', 'parallel', 'kemar', 'card');
  const folder = tempFolder();
  const commands = commandsOf(page);
  for (const [name, make] of Object.entries(FILES)) {
    if (!commands.join().includes(name.split('/')[0])) continue;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    make(join(folder, name));
  }
  mkdirSync(join(folder, 'bin'));
  writeFileSync(join(folder, 'bin/periphon'), `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`, { mode: 0o755 });
  const env = {
    ...process.env,
    ...(commands.join().includes('periphon play') ? (await startCard()).env : {}),
    HOME: folder,
    PERIPHON_HOME: join(folder, 'home'),
    PATH: join(folder, 'bin') + delimiter + process.env.PATH,
  };
  for (const command of commands) {
    await promisify(execFile)('sh', ['-c', runnable(command)], { cwd: folder, env });
    const [, output] = / -o ([^\s{]+)(?: |$)/.exec(command) ?? [];
    if (output && !command.includes('--split')) expect(existsSync(join(folder, output)), command).toBe(true);
  }
  if (commands.join().includes('parallel'))
    expect(existsSync(join(folder, "upmixed/an artist/it's one.wav"))).toBe(true);
});
