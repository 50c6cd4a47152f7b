/** Memory must not grow with the length of the file. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { FOLDER, memoryRow, music, periphon, timeOnce } from '../harness.ts';

const OUT = join(FOLDER, 'memory.wav');
const REPORT = join(FOLDER, 'memory.html');
const JOBS = [
  ['WAV to 5.1', 'wav', ['--stage', 'upmix']],
  ['FLAC to 5.1', 'flac', ['--stage', 'upmix']],
  ['FLAC to −23 LUFS with a report', 'flac', ['--loudness', '-23', '--report', REPORT]],
];

export default function run() {
  const rows = JOBS.map(([job, extension, flags]) => {
    const [shortMb, longMb] = [300, 3000].map((seconds) => {
      const { peakMb } = timeOnce(periphon('render', music({ seconds, extension }), '-o', OUT, ...flags));
      for (const path of [OUT, REPORT]) rmSync(path, { force: true });
      return peakMb;
    });
    return memoryRow(`memory, 50 minutes against 5: ${job}`, shortMb, longMb);
  });
  for (const extension of ['wav', 'flac']) rmSync(music({ seconds: 3000, extension }));
  return rows;
}
