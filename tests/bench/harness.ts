/**
 * What the benchmark cases share. A case is `cases/NAME.bench.ts`, whose default export returns rows of
 * `{ job, measured }`, with `floor` and `holds` where a figure must be met.
 */
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CLI } from '../support/cli.ts';
import { ROOT } from '../support/parts.ts';

export const FOLDER = mkdtempSync(join(tmpdir(), 'periphon-bench-'));
process.on('exit', () => rmSync(FOLDER, { recursive: true, force: true }));

export const RUNS = Number(process.env.PERIPHON_BENCH_RUNS ?? 3);
export const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];
export const periphon = (...args) => [process.execPath, CLI, ...args];
export const ffmpeg = (...args) => ['ffmpeg', '-nostdin', '-v', 'error', '-y', ...args];

/** The demo, looped, as 48 kHz 24-bit stereo or its 5.1 upmix. Made once a run. */
export function music({ seconds = 300, layout = '2.0', extension = 'wav', filter = 'anull' } = {}) {
  const path = join(FOLDER, `music-${seconds}-${layout}-${filter.replace(/\W/g, '')}.${extension}`);
  if (existsSync(path)) return path;
  const depth = extension === 'wav' ? ['-c:a', 'pcm_s24le'] : ['-sample_fmt', 's32'];
  const [command, ...args] =
    layout === '2.0'
      ? ffmpeg(
          '-stream_loop',
          '-1',
          '-i',
          join(ROOT, 'assets/demo.flac'),
          '-t',
          `${seconds}`,
          '-af',
          `aformat=flt,volume=0.99,${filter}`,
          ...depth,
          path,
        )
      : periphon('render', music({ seconds, filter }), '-o', path, '--stage', `upmix:layout=${layout}`);
  execFileSync(command, args, { stdio: 'ignore' });
  return path;
}

/** One run of a whole process, by GNU time. */
export function timeOnce(command) {
  const report = join(FOLDER, 'time.txt');
  // The run before must not leave the system busy with its files.
  spawnSync('sync');
  const start = performance.now();
  const { status, stderr, error } = spawnSync('time', ['-o', report, '-f', '%U %S %M', ...command], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const wallS = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${error ?? stderr}`);
  const [userS, systemS, peakKb] = readFileSync(report, 'utf8').trim().split(' ').map(Number);
  return { wallS, cpuS: userS + systemS, peakMb: peakKb / 1024 };
}

/** Runs the commands in turn, so that a drift in the machine's speed falls on all alike. Medians, but the worst memory. */
export function timeInTurn(commands, { runs = RUNS, beforeEach = () => {} } = {}) {
  const rounds = Array.from({ length: runs }, () =>
    commands.map((command) => {
      beforeEach();
      return timeOnce(command);
    }),
  );
  return commands.map((_, index) => ({
    wallS: median(rounds.map((round) => round[index].wallS)),
    cpuS: median(rounds.map((round) => round[index].cpuS)),
    peakMb: Math.max(...rounds.map((round) => round[index].peakMb)),
  }));
}

export const describe = ({ wallS, cpuS, peakMb }) =>
  `${wallS.toFixed(2)} s wall, ${cpuS.toFixed(2)} s CPU, ${peakMb.toFixed(0)} MB`;

/** Peak memory on a long file, against that on a short one. */
export const memoryRow = (job, shortMb, longMb) => ({
  job,
  measured: `${(longMb / shortMb).toFixed(2)}×: ${longMb.toFixed(0)} MB against ${shortMb.toFixed(0)} MB`,
  floor: 'at most 1.2×',
  holds: longMb <= 1.2 * shortMb,
});

/** The CPU time of work in this process, in seconds. */
export async function cpuSeconds(work) {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}
