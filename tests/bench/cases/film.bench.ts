/** A feature film must need no more memory than a short one. The peak is the larger of Periphon's and its ffmpeg's. */
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { PICTURE_CODEC, pictureArgs } from '../../support/films.ts';
import { FOLDER, ffmpeg, memoryRow, music, periphon, timeOnce } from '../harness.ts';

const MINUTES = [5, 120];

function made(name, ...options) {
  const [command, ...args] = ffmpeg(...options, join(FOLDER, name));
  execFileSync(command, args);
  return join(FOLDER, name);
}

export default function run() {
  const codecs = `${PICTURE_CODEC} -c:a ac3`.split(' ');
  const minute = made('minute.mkv', ...pictureArgs(60), '-i', music({ seconds: 60 }), ...codecs);
  const films = MINUTES.map((count) =>
    made(`${count}.mkv`, '-stream_loop', `${count - 1}`, '-i', minute, '-c', 'copy'),
  );
  return ['mkv', 'mov', 'mp4'].map((container) => {
    const output = join(FOLDER, `film.${container}`);
    const [shortMb, longMb] = films.map((film) => {
      const { peakMb } = timeOnce(periphon('render', film, '-o', output, '--depth', '16', '--stage', 'gain:gainDb=-3'));
      rmSync(output);
      return peakMb;
    });
    return memoryRow(`memory, two hours against 5 minutes: ${container}`, shortMb, longMb);
  });
}
