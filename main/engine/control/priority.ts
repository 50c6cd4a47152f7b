/** Asks the system to favour the audio. Most systems grant it only to some users; the device's queue covers the rest. */
import { execFile } from 'node:child_process';
import { access, readdirSync } from 'node:fs';
import { constants, setPriority } from 'node:os';

/** A real-time priority, below the sound server's own. */
const AUDIO_PRIORITY = 5;

function promote(threads: readonly string[]): void {
  if (threads.length === 0) return;
  execFile('chrt', ['--rr', '--pid', `${AUDIO_PRIORITY}`, threads[0]], (refusal) => {
    if (!refusal) promote(threads.slice(1));
  });
}

/** 0 is this process, or on Linux this thread. */
function raisePriority(id: number): void {
  try {
    setPriority(id, constants.priority.PRIORITY_HIGH);
  } catch {
    // Not allowed.
  }
}

function listThreads(): string[] {
  try {
    return readdirSync('/proc/self/task');
  } catch {
    return [];
  }
}

/** Runs `startWorkers` in between, so that their threads do not inherit real-time scheduling. */
export function favourAudio<Started>(startWorkers: () => Started): Started {
  raisePriority(0);
  if (process.platform !== 'linux') return startWorkers();
  // The first asynchronous call starts the pool of threads that carry the audio to and from the device.
  const before = listThreads();
  access('.', () => {});
  const audioThreads = [`${process.pid}`, ...listThreads().filter((thread) => !before.includes(thread))];
  const started = startWorkers();
  promote(audioThreads);
  // Every garbage collection waits for V8's compiler threads to pause, so other programs must not hold those up. They
  // are not real-time: a long compilation would then keep a sound server's main thread off its core.
  for (const thread of before) raisePriority(Number(thread));
  return started;
}
