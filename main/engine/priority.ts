/** Asks the system to favour the audio. Most systems grant it only to some users; the device's queue covers the rest. */
import { execFile } from 'node:child_process';
import { access, readdirSync } from 'node:fs';
import { constants, setPriority } from 'node:os';

/** Below the sound server's own threads. */
const REAL_TIME_PRIORITY = '5';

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
  const promote = ([thread, ...others]: string[]): void => {
    if (thread)
      execFile('chrt', ['--rr', '--pid', REAL_TIME_PRIORITY, thread], (refusal) => refusal ?? promote(others));
  };
  promote(audioThreads);
  return started;
}
