/** A mix of stems: the load of playing eight on headphones, and the memory of exporting 64. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, FOLDER, music, periphon, timeOnce } from '../harness.ts';

function project(count, seconds, layout) {
  const path = join(FOLDER, `stems-${count}-${seconds}.periphon`);
  const chain = [{ type: 'upmix', params: { layout } }];
  const sources = Array.from({ length: count }, (_, index) => ({
    id: `stem${index}`,
    kind: 'file',
    path: music({ seconds }),
    startS: index / 10,
    gainDb: -24,
    chain,
  }));
  writeFileSync(path, JSON.stringify({ format: 'periphon-project', version: 2, mode: 'mix', sources }));
  return path;
}

export default function () {
  const [node, ...play] = periphon('play', project(8, 30, '7.1.4'), '--headphones', '--device', 'null', '--json');
  const { dropouts, load } = JSON.parse(execFileSync(node, play, { encoding: 'utf8' }));
  const [short, long] = [10, 60].map((seconds) =>
    timeOnce(periphon('render', project(64, seconds, '5.1'), '-o', join(FOLDER, `mix-${seconds}.wav`))),
  );
  return [
    {
      job: 'eight stereo stems, each → 7.1.4, played on headphones for 30 s',
      measured: `${(100 * load).toFixed(0)} % of one core, ${dropouts} dropouts`,
      floor: 'no dropout',
      holds: dropouts === 0,
    },
    {
      job: '64 stems, each → 5.1: memory for 60 s beside 10 s',
      measured: `${(long.peakMb / short.peakMb).toFixed(2)}× (${describe(long)})`,
      floor: 'at most 1.15×',
      holds: long.peakMb <= 1.15 * short.peakMb,
    },
  ];
}
