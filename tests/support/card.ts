/** The virtual card: 16 outputs in ALSA's order and 2 inputs at 48 kHz, which PortAudio opens as `default`. */
import { execFile, spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { setPriority, tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished, vi } from 'vitest';
import { ROOT } from './parts.ts';
import { RATE } from './signals.ts';

const SCRIPT = join(ROOT, 'tests/support/virtual-card');
const CHANNELS = 16;
/** The output, from 0, that each speaker plays on by default. */
export const OUTPUTS_5_1 = { L: 0, R: 1, Ls: 2, Rs: 3, C: 4, LFE: 5 };
export const OUTPUTS_7_1_4 = { L: 0, R: 1, Lb: 2, Rb: 3, C: 4, LFE: 5, Ls: 6, Rs: 7, Ltf: 8, Rtf: 9, Ltb: 10, Rtb: 11 };

/** Waits for a condition, and gives its value. */
export const until = (condition, timeout = 20_000) => vi.waitUntil(condition, { timeout, interval: 10 });

export function isAlive(pid) {
  try {
    return !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** A card is hardware, and does not wait for a busy machine. */
function hurry(pid) {
  spawnSync('chrt', ['--all-tasks', '--rr', '--pid', '10', `${pid}`]);
  try {
    for (const thread of readdirSync(`/proc/${pid}/task`)) setPriority(Number(thread), -15);
  } catch {
    // Allowed only to some users.
  }
}

/** Collects interleaved floats from a process that it ends with the test. */
export function collect(child, channelCount) {
  const chunks = [];
  let byteCount = 0;
  hurry(child.pid);
  onTestFinished(() => void child.kill());
  child.stdout.on('data', (chunk) => {
    chunks.push(chunk);
    byteCount += chunk.length;
  });
  const frames = () => Math.floor(byteCount / 4 / channelCount);
  /** Each channel, from a frame up to now. */
  const since = (fromFrame = 0) => {
    const count = frames() - fromFrame;
    const bytes = new Uint8Array(4 * channelCount * count);
    let at = byteCount - 4 * channelCount * fromFrame;
    for (let index = chunks.length - 1; at > 0; index--) {
      at -= chunks[index].length;
      const part = chunks[index].subarray(Math.max(0, -at), Math.max(0, bytes.length - at));
      if (part.length > 0) bytes.set(part, Math.max(0, at));
    }
    const samples = new Float32Array(bytes.buffer);
    return Array.from({ length: channelCount }, (_, channel) => {
      const row = new Float32Array(count);
      for (let n = 0; n < count; n++) row[n] = samples[n * channelCount + channel];
      return row;
    });
  };
  /** Each channel over the next stretch, counted on the card's own clock. */
  const next = async (seconds) => {
    const from = frames();
    await until(() => frames() >= from + seconds * RATE, 20_000 + 1000 * seconds);
    return since(from);
  };
  return { frames, since, next, stop: () => void child.kill() };
}

/** Starts a card that lasts until the test ends. Give `env` to whatever should play on it. */
export async function startCard() {
  const folder = mkdtempSync(join(tmpdir(), 'periphon-card-'));
  const env = { VIRTUAL_CARD: folder, PULSE_SERVER: `unix:${folder}/socket` };
  const options = { env: { ...process.env, ...env } };
  let pid = null;
  const plugIn = async () => {
    // A killed server leaves these behind, and the next would take them for a running one.
    for (const stale of ['pulse', 'socket']) rmSync(join(folder, stale), { recursive: true, force: true });
    await promisify(execFile)(SCRIPT, ['start'], options);
    pid = Number(readFileSync(join(folder, 'pid'), 'utf8'));
    hurry(pid);
  };
  const unplug = async () => {
    if (!isAlive(pid)) return;
    process.kill(pid, 'SIGKILL');
    await until(() => !isAlive(pid));
  };
  onTestFinished(async () => {
    await unplug();
    rmSync(folder, { recursive: true, force: true });
  });
  await plugIn();
  return {
    env,
    plugIn,
    unplug,
    /** The card stays, but its clock stands still. */
    freeze: () => process.kill(pid, 'SIGSTOP'),
    /** Listens to the outputs: `since(frame)`, `await next(seconds)`, `frames()` and `stop()`. */
    async record() {
      const recording = collect(
        spawn(SCRIPT, ['record'], { ...options, stdio: ['ignore', 'pipe', 'ignore'] }),
        CHANNELS,
      );
      await until(() => recording.frames() > 0);
      return recording;
    },
    /** Plays a stereo WAV into the inputs. */
    feed(path) {
      const child = spawn(SCRIPT, ['feed', path], { ...options, stdio: 'ignore' });
      hurry(child.pid);
      onTestFinished(() => void child.kill());
    },
  };
}

/** Options for a test that counts dropouts: a virtual machine can stall for longer than the card's buffer. */
export const COUNTS_DROPOUTS = { retry: 2 };
