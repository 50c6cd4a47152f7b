/** Five minutes of 48 kHz 24-bit music, file to file, whole process, beside ffmpeg. */
import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { KEMAR } from '../../support/parts.ts';
import { describe, FOLDER, ffmpeg, music, periphon, timeInTurn } from '../harness.ts';

const MOST_MB = 250;
const OUT = join(FOLDER, 'out.wav');
const SOFALIZER = `sofalizer=sofa=${KEMAR}`;
const DRY = 'binaural:room=none';

const render = (input, ...stages) =>
  periphon('render', input, '-o', OUT, ...stages.flatMap((stage) => ['--stage', stage]));
const filter = (input, graph) => ffmpeg('-i', input, '-af', graph, '-c:a', 'pcm_s24le', OUT);

function race(job, ours, theirs, leastRatio = 0) {
  const [a, b] = timeInTurn([ours, theirs], { beforeEach: () => rmSync(OUT, { force: true }) });
  const ratio = b.wallS / a.wallS;
  const floor = leastRatio
    ? { floor: `${leastRatio}×, ${MOST_MB} MB`, holds: ratio >= leastRatio && a.peakMb <= MOST_MB }
    : {};
  return [
    { job, measured: `${ratio.toFixed(1)}×: ${describe(a)}`, ...floor },
    { job: '  ffmpeg', measured: describe(b) },
  ];
}

/** No job that writes a file can beat a copy of the same bytes. */
function plainCopy(job, path) {
  rmSync(OUT, { force: true });
  const start = performance.now();
  copyFileSync(path, OUT);
  return { job, measured: `${((performance.now() - start) / 1000).toFixed(2)} s wall` };
}

export default function run() {
  const [stereo, surround] = [music(), music({ layout: '5.1' })];
  const loud = music({ filter: 'volume=4,alimiter=limit=0.98:level=0' });
  return [
    ...race('stereo → 5.1', render(stereo, 'upmix'), filter(stereo, 'surround'), 4),
    ...race('stereo → 5.1, a loud master that must be lowered', render(loud, 'upmix'), filter(loud, 'surround'), 3.5),
    ...race('5.1 → binaural, dry', render(surround, DRY), filter(surround, SOFALIZER), 4),
    ...race(
      'stereo → 7.1 → binaural, dry',
      render(stereo, 'upmix:layout=7.1', DRY),
      filter(stereo, `surround=chl_out=7.1,${SOFALIZER}`),
      4,
    ),
    ...race(
      'analyze 5.1',
      periphon('analyze', surround),
      ffmpeg('-i', surround, '-af', 'ebur128=peak=true', '-f', 'null', '-'),
      2,
    ),
    plainCopy('a plain copy of the stereo file', stereo),
    plainCopy('a plain copy of the 5.1 file', surround),
  ];
}
