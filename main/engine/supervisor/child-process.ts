import { type ChildProcess, fork } from 'node:child_process';
import { delimiter, dirname } from 'node:path';
import { entryPath } from '../../locations.ts';
import { addonPath } from '../devices/addon.ts';

/** Starts a process that may use PortAudio, from Node or from Electron. Only SIGKILL is sure to end it. */
export function forkAudioProcess(
  entry: 'engine' | 'device-scan',
  stdin: 'ignore' | 'inherit' = 'ignore',
): ChildProcess {
  const addon = addonPath();
  // On Linux the addon knows its PortAudio by the absolute path that it was built at.
  const libraries = [addon && dirname(addon), process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
  return fork(entryPath(entry), [], {
    // The audio thread must not wait for collector threads of lower priority, nor for a large young heap to be swept.
    execArgv: ['--single-threaded-gc', '--max-semi-space-size=2'],
    // A device's reads and writes each block a pool thread, and files need some too.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1', LD_LIBRARY_PATH: libraries, UV_THREADPOOL_SIZE: '6' },
    // PortAudio and ALSA print freely.
    stdio: [stdin, 'ignore', process.env.PERIPHON_DEBUG ? 'inherit' : 'ignore', 'ipc'],
  });
}
