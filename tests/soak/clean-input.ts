/**
 * `npm run soak:input`: a steady tone through `play --live --stage upmix` on the virtual card, for ten minutes. It looks
 * for breaks in what the card plays, since a sound server does not report them all.
 */
import { execFile, execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs, promisify } from 'node:util';
import { CLI } from '../support/cli.ts';
import { ROOT } from '../support/parts.ts';

const RATE = 48_000;
const TONE_HZ = 441;
const [CHANNELS, CENTRE] = [16, 4];
/** About 55 dB under the tone in the centre. */
const LEAST_BREAK = 1e-4;
/** Left out at each end, for the fades and for the upmix to settle. */
const MARGIN_S = 0.5;
const CARD = join(ROOT, 'tests/support/virtual-card');
const { values: options } = parseArgs({
  options: { minutes: { type: 'string', default: '10' }, buffer: { type: 'string', default: '512' } },
});
const seconds = 60 * Number(options.minutes) + 2 * MARGIN_S;

/** Each sample of a steady tone follows from the two before it. */
async function findBreaks(recording) {
  const factor = 2 * Math.cos((2 * Math.PI * TONE_HZ) / RATE);
  const breaksS = [];
  let [rest, older, old, frames, soundFrames] = [Buffer.alloc(0), 0, 0, 0, 0];
  for await (const chunk of recording) {
    const bytes = Buffer.concat([rest, chunk]);
    let at = 0;
    for (; at + 4 * CHANNELS <= bytes.length; at += 4 * CHANNELS) {
      const sample = bytes.readFloatLE(at + 4 * CENTRE);
      const isSound = Math.abs(sample) > 0.01;
      if (frames > 0 || isSound) frames++;
      if (isSound) soundFrames = frames;
      const isNew = frames / RATE > (breaksS.at(-1) ?? 0) + MARGIN_S;
      if (isNew && Math.abs(sample - factor * old + older) > LEAST_BREAK) breaksS.push(frames / RATE);
      [older, old] = [old, sample];
    }
    rest = bytes.subarray(at);
  }
  const heardS = soundFrames / RATE;
  return { heardS, breaksS: breaksS.filter((timeS) => timeS < heardS - MARGIN_S) };
}

const folder = mkdtempSync(join(tmpdir(), 'periphon-soak-'));
const tone = join(folder, 'tone.wav');
Object.assign(process.env, { PERIPHON_HOME: folder, VIRTUAL_CARD: folder, PULSE_SERVER: `unix:${folder}/socket` });
const source = `sine=f=${TONE_HZ}:r=${RATE}:d=${seconds + 30},volume=2`;
execFileSync('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', source, '-ac', '2', '-c:a', 'pcm_s24le', tone]);
execFileSync(CARD, ['start']);
const feed = spawn(CARD, ['feed', tone], { stdio: 'ignore' });
const recorder = spawn(CARD, ['record'], { stdio: ['ignore', 'pipe', 'ignore'] });
try {
  const finding = findBreaks(recorder.stdout);
  const flags = `--live --stage upmix --volume -12 --json --seconds ${seconds} --buffer ${options.buffer}`;
  const { stdout } = await promisify(execFile)(process.execPath, [CLI, 'play', ...flags.split(' ')]);
  recorder.kill();
  const { heardS, breaksS } = await finding;
  const { dropouts } = JSON.parse(stdout);
  console.log(`Recorded   ${heardS.toFixed(0)} s of the tone`);
  console.log(`Breaks     ${breaksS.length}${breaksS.map((timeS) => `, at ${timeS.toFixed(1)} s`).join('')}`);
  console.log(`Dropouts   ${dropouts}, as play counted them`);
  const hasPassed = breaksS.length === 0 && dropouts === 0 && heardS > seconds - MARGIN_S;
  console.log(hasPassed ? 'Passed.' : 'Failed.');
  process.exitCode = hasPassed ? 0 : 1;
} finally {
  for (const child of [feed, recorder]) child.kill();
  execFileSync(CARD, ['stop']);
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
