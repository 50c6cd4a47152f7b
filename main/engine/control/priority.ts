/** Asks the system to favour the audio. Most systems grant it only to some users; the device's queue covers the rest. */
import { execFile } from 'node:child_process';
import { access, readdirSync } from 'node:fs';
import { constants, setPriority } from 'node:os';

/** Real-time priorities, below the sound server's own. */
const AUDIO_PRIORITY = 5;
/** Every garbage collection waits for V8's compiler threads to pause, so other programs must not hold those up. */
const COMPILER_PRIORITY = 1;

function promote(threads: readonly string[], priority: number): void {
  if (threads.length === 0) return;
  execFile('chrt', ['--rr', '--pid', `${priority}`, threads[0]], (refusal) => {
    if (!refusal) promote(threads.slice(1), priority);
  });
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
  try {
    setPriority(constants.priority.PRIORITY_HIGH);
  } catch {
    // Not allowed.
  }
  if (process.platform !== 'linux') return startWorkers();
  // The first asynchronous call starts the pool of threads that carry the audio to and from the device.
  const before = listThreads();
  access('.', () => {});
  const audioThreads = [`${process.pid}`, ...listThreads().filter((thread) => !before.includes(thread))];
  const started = startWorkers();
  promote(audioThreads, AUDIO_PRIORITY);
  promote(
    before.filter((thread) => !audioThreads.includes(thread)),
    COMPILER_PRIORITY,
  );
  return started;
}
