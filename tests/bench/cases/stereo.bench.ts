/** Five minutes, file to file. Stereoize gets mono music, so that it is at work throughout. */
import { join } from 'node:path';
import { describe, FOLDER, music, periphon, timeInTurn } from '../harness.ts';

const SECONDS = 300;

export default function run() {
  const jobs = [
    ['stereoize', music({ seconds: SECONDS, filter: 'pan=stereo|c0=0.5*c0+0.5*c1|c1=0.5*c0+0.5*c1' })],
    ['widen', music({ seconds: SECONDS })],
  ];
  const output = join(FOLDER, 'stereo-out.wav');
  const times = timeInTurn(
    jobs.map(([type, input]) => periphon('render', input, '-o', output, '--force', '--stage', type)),
  );
  return times.map((time, index) => ({
    job: jobs[index][0],
    measured: `${(SECONDS / time.wallS).toFixed(0)}× real time: ${describe(time)}`,
    floor: '100×',
    holds: SECONDS / time.wallS >= 100,
  }));
}
