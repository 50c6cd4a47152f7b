/** One minute, file to file. The networks cost the same whether or not they find speech. */
import { join } from 'node:path';
import { describe, FOLDER, music, periphon, timeInTurn } from '../harness.ts';

const SECONDS = 60;
const LEAST_SPEED = 15;

export default function run() {
  const input = music({ seconds: SECONDS });
  const render = (stage) =>
    periphon('render', input, '-o', join(FOLDER, 'dialogue-out.wav'), '--force', '--stage', stage);
  const [stage, upmix, analyze] = timeInTurn([
    render('dialogue:backgroundDb=-6'),
    render('upmix:dialogue=true'),
    periphon('analyze', input, '--dialogue'),
  ]);
  const speedOf = (time) => `${(SECONDS / time.cpuS).toFixed(0)}× real time on one core: ${describe(time)}`;
  return [
    {
      job: 'dialogue',
      measured: speedOf(stage),
      floor: `${LEAST_SPEED}×`,
      holds: SECONDS / stage.cpuS >= LEAST_SPEED,
    },
    { job: 'upmix to 5.1, holding dialogue', measured: speedOf(upmix) },
    { job: 'analyze --dialogue', measured: speedOf(analyze) },
  ];
}
