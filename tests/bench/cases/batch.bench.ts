import { linkSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, FOLDER, music, periphon, timeInTurn } from '../harness.ts';

export default function run() {
  const [inputs, outputs] = [join(FOLDER, 'batch-in'), join(FOLDER, 'batch-out')];
  mkdirSync(inputs);
  for (let index = 0; index < 16; index++) linkSync(music(), join(inputs, `song-${index}.wav`));
  const clear = () => rmSync(outputs, { recursive: true, force: true });
  const batch = periphon('render', inputs, '-o', `${outputs}/`, '--stage', 'upmix');
  const [two, one] = timeInTurn(
    [
      ['taskset', '-c', '0,1', ...batch],
      ['taskset', '-c', '0', ...batch],
    ],
    { beforeEach: clear },
  );
  clear();
  const ratio = one.wallS / two.wallS;
  return [
    {
      job: '16 files to 5.1 on two cores',
      measured: `${ratio.toFixed(2)}×: ${describe(two)}`,
      floor: '1.6×',
      holds: ratio >= 1.6,
    },
    { job: '  held to one core', measured: describe(one) },
  ];
}
