import { periphon, timeInTurn } from '../harness.ts';

export default function run() {
  const [help, bare] = timeInTurn([periphon('--help'), [process.execPath, '-e', '0']], { runs: 15 }).map(
    ({ wallS }) => 1000 * wallS,
  );
  const measured = `${help.toFixed(0)} ms, against ${bare.toFixed(0)} ms for node -e 0`;
  return [{ job: 'periphon --help', measured, floor: '2× plus 50 ms', holds: help <= 2 * bare + 50 }];
}
