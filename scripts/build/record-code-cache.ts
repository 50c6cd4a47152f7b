/** Runs the usual renders once, in a process of their own, and keeps their bytecode for the command line. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CodeCache } from '../../main/code-cache.ts';
import { ROOT } from './staleness.mjs';

const folder = mkdtempSync(join(tmpdir(), 'periphon-build-'));
const [stereo, surround, binaural] = ['stereo', 'surround', 'binaural'].map((name) => join(folder, `${name}.wav`));
const cache = new CodeCache(join(ROOT, 'dist/main'), true);
const { runProgram } = cache.require('./program.cjs') as { runProgram(args: string[]): Promise<number> };
process.env.PERIPHON_HOME = folder;
try {
  for (const args of [
    ['render', 'demo', '-o', stereo],
    ['render', stereo, '-o', surround, '--stage', 'upmix'],
    ['render', surround, '-o', binaural, '--stage', 'binaural:room=none'],
    ['analyze', binaural],
  ]) {
    if ((await runProgram(args)) !== 0) throw new Error(`The built command line could not ${args.join(' ')}.`);
  }
  cache.require('./stage-server.cjs');
  cache.save();
} finally {
  rmSync(folder, { recursive: true });
}
