/** `npm run soak`: stereo → dialogue → 7.1.4 → binaural with a room, while controls move and exports run. `--live` takes an input. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { playbackSchema } from '../../main/api/schemas/engine.ts';
import { watchSchema } from '../../main/api/schemas/meters.ts';
import { deviceNamed } from '../../main/engine/devices/choose.ts';
import { Engine } from '../../main/engine/supervisor/supervisor.ts';
import { CLI } from '../support/cli.ts';
import { has, ROOT } from '../support/parts.ts';

const TICK_MS = 33;
const MOST_GROWTH_MB = 10;
const CARD = join(ROOT, 'tests/support/virtual-card');
const { values: options } = parseArgs({
  options: {
    minutes: { type: 'string', default: '10' },
    device: { type: 'string' },
    live: { type: 'boolean' },
    buffer: { type: 'string', default: '512' },
  },
});
const seconds = 60 * Number(options.minutes);
const folder = mkdtempSync(join(tmpdir(), 'periphon-soak-'));

function startCard() {
  Object.assign(process.env, { VIRTUAL_CARD: folder, PULSE_SERVER: `unix:${folder}/socket` });
  execFileSync(CARD, ['start']);
  // A card is hardware, and does not wait for a busy machine.
  spawnSync('chrt', ['--all-tasks', '--rr', '--pid', '10', readFileSync(join(folder, 'pid'), 'utf8').trim()]);
}

/** Sliders move all the time; every few seconds something is switched that needs a new chain or monitor. */
function playbackAt(timeS, deviceId) {
  const wave = (periodS) => Math.sin((2 * Math.PI * timeS) / periodS);
  const turn = (everyS, choices) => choices[Math.floor(timeS / everyS) % choices.length];
  return playbackSchema.parse({
    source: options.live ? { id: 'live', kind: 'live', deviceId } : { id: 'demo', kind: 'file', path: 'demo' },
    chain: [
      { type: 'dialogue', params: { dialogueDb: 3 * wave(4) } },
      { type: 'upmix', params: { layout: '7.1.4', transients: 0.5 + 0.5 * wave(5) } },
      { type: 'limiter', bypass: turn(7, [true, false]) },
    ],
    monitor: {
      output: 'headphones',
      volumeDb: -18 + 3 * wave(3),
      listenTo: turn(2, ['processed', 'processed', 'source', 'processed', 'foldDown']),
      binaural: { room: turn(11, ['studio', 'hall', 'cinema']) },
    },
    output: { deviceId, bufferFrames: Number(options.buffer) },
    loop: !options.live,
    region: null,
  });
}

/** Plays the demo into the virtual card's inputs, over and over. */
async function feedWhile(isRunning) {
  const path = join(folder, 'feed.wav');
  await once(spawn(process.execPath, [CLI, 'render', 'demo', '-o', path], { stdio: 'ignore' }), 'exit');
  while (isRunning()) await once(spawn(CARD, ['feed', path], { stdio: 'ignore' }), 'exit');
}

async function exportWhile(isRunning) {
  const args = ['render', 'demo', '-o', join(folder, 'export.wav'), '--stage', 'upmix:layout=7.1.4', '--force'];
  let count = 0;
  for (; isRunning(); count++) {
    const [status] = await once(spawn(process.execPath, [CLI, ...args], { stdio: 'ignore' }), 'exit');
    if (status !== 0) return Number.NaN;
  }
  return count;
}

async function soak(engine) {
  const deviceId = options.device ? deviceNamed(await engine.listDevices(), options.device, 'outputs').id : null;
  engine.setPlayback(playbackAt(0, deviceId));
  engine.watch(watchSchema.parse({ spectrumInputs: [0, 1], spectrumOutputs: [0, 2, 6], correlations: true }));
  engine.play(seconds);
  await engine.settled();
  console.log(
    `Playing for ${options.minutes} min on "${engine.status.device.name}", with a buffer of ${engine.status.bufferFrames} frames.`,
  );
  const isPlaying = () => engine.status.state === 'playing';
  const exporting = exportWhile(isPlaying);
  if (options.live && usesCard) void feedWhile(isPlaying);
  const megabytes = [];
  let latencyMs = 0;
  for (let tick = 1; isPlaying(); tick++) {
    const timeS = (tick * TICK_MS) / 1000;
    engine.setPlayback(playbackAt(timeS, deviceId));
    engine.setTrackedPose({ yawDeg: 60 * Math.sin(timeS), pitchDeg: 10 * Math.sin(timeS / 3), rollDeg: 0 });
    if (tick % 400 === 0 && !options.live) engine.seek(tick % 17);
    latencyMs = Math.max(latencyMs, engine.status.latencyMs);
    megabytes.push(engine.statistics.memoryBytes / 2 ** 20);
    await sleep(TICK_MS);
  }
  return { megabytes, latencyMs, exportCount: await exporting };
}

function report({ status, statistics }, { megabytes, latencyMs, exportCount }) {
  const { playedS, slowestBlockMs, blockMs, meanLoad } = statistics;
  // The first third is for the compiler and the heap to settle.
  const [middleMb, lastMb] = [1, 2].map((third) => {
    const part = megabytes.slice((third * megabytes.length) / 3, ((third + 1) * megabytes.length) / 3);
    return part.sort((a, b) => a - b)[part.length >> 1];
  });
  console.log(`Played          ${playedS.toFixed(0)} s, beside ${exportCount} exports`);
  console.log(`Dropouts        ${status.dropouts}`);
  console.log(`Latency         ${latencyMs} ms at most, with the stages'`);
  console.log(`Slowest block   ${slowestBlockMs.toFixed(1)} ms, of the ${blockMs.toFixed(1)} ms that it plays for`);
  console.log(`Mean load       ${(100 * meanLoad).toFixed(1)} %`);
  console.log(`Memory          ${middleMb?.toFixed(0)} MB in the middle third, ${lastMb?.toFixed(0)} MB in the last`);
  return [
    status.fault,
    ...status.problems.map(({ message }) => message),
    playedS < seconds - 0.01 && 'It stopped early.',
    status.dropouts > 0 && 'There were dropouts.',
    !(loudestInput > 0) && usesCard && 'The source was silent.',
    lastMb - middleMb > MOST_GROWTH_MB && 'Memory grew.',
    !(exportCount > 0) && 'An export failed.',
  ].filter(Boolean);
}

const usesCard = !options.device && has('card');
if (usesCard) startCard();
let dropoutsTold = 0;
function onStatus({ dropouts }) {
  if (dropouts > dropoutsTold) console.log(`Dropout ${dropouts}, at ${new Date().toLocaleTimeString('en-GB')}`);
  dropoutsTold = dropouts;
}
let loudestInput = 0;
function onMeters({ input }) {
  loudestInput = Math.max(loudestInput, ...input.peaks);
}
const engine = new Engine({ onStatus, onMeters });
process.once('SIGINT', () => engine.pause());
try {
  const failures = report(engine, await soak(engine));
  console.log(failures.length > 0 ? `Failed. ${failures.join(' ')}` : 'Passed.');
  process.exitCode = failures.length > 0 ? 1 : 0;
} finally {
  await engine.close();
  if (usesCard) execFileSync(CARD, ['stop']);
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
