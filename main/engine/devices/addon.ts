/** naudiodon's native addon, loaded by itself: its JavaScript wrapper needs a module that fails inside Electron. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { messageOf, PeriphonError } from '../../../dsp/core/errors.ts';
import { PACKAGE_ROOT } from '../../locations.ts';

export interface NativeOptions {
  readonly deviceId: number;
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly framesPerBuffer: number;
  readonly maxQueue: number;
  /** 32-bit floats. */
  readonly sampleFormat: 1;
  /** Closes nothing: it makes `read` and `write` report overruns and underruns. */
  readonly closeOnError: boolean;
}

export interface NativeStream {
  start(): void;
  read(bytes: number): Promise<{ err?: string; buf?: Buffer; finished?: boolean }>;
  /** Copies the bytes at once, and settles when the queue has room for them. */
  write(bytes: Buffer): Promise<string | undefined>;
  quit(how: 'WAIT' | 'ABORT'): Promise<void>;
}

export interface Addon {
  getDevices(): {
    id: number;
    name: string;
    maxInputChannels: number;
    maxOutputChannels: number;
    defaultSampleRate: number;
    hostAPIName: string;
  }[];
  getHostAPIs(): { defaultHostAPI: number; HostAPIs: { name: string; defaultInput: number; defaultOutput: number }[] };
  create(options: { inOptions?: NativeOptions; outOptions?: NativeOptions }): NativeStream;
}

const requireHere = createRequire(import.meta.url);

export function addonPath(): string | null {
  try {
    const folder = dirname(requireHere.resolve('naudiodon/package.json'));
    const path = join(folder, 'build', 'Release', 'naudiodon.node').replace(/app\.asar(?=[/\\])/, 'app.asar.unpacked');
    return existsSync(path) ? path : null;
  } catch {
    return null;
  }
}

/** npm carries on in silence when the addon's build fails, so the cause has to be worked out. */
export function whyNotBuilt(platform: string, arch: string, folder: string): string {
  const subject = 'The sound card module, naudiodon,';
  if (arch === 'arm64' && platform !== 'darwin') {
    return `${subject} has no PortAudio for this system on Arm; use an x64 machine for sound in and out.`;
  }
  if (platform === 'linux' && /\s/.test(folder)) {
    return `${subject} is not built, and its build fails in a path with a space, such as "${folder}"; install Periphon in a path without one.`;
  }
  return `${subject} is not built; install a C++ compiler and run "npm install" again.`;
}

export function loadAddon(): Addon {
  const path = addonPath();
  if (!path) throw new PeriphonError(whyNotBuilt(process.platform, process.arch, PACKAGE_ROOT));
  try {
    return requireHere(path);
  } catch (error) {
    throw new PeriphonError(
      `The sound card module, naudiodon, does not load (${messageOf(error)}); install the library that it names, or run "npm rebuild naudiodon".`,
    );
  }
}

let hasBeenRefused = false;

/** A refusal skips naudiodon's `Pa_Terminate`, so PortAudio keeps its list of devices for the life of the process. */
export const isDeviceListFrozen = (): boolean => hasBeenRefused;

export function createStream(options: Parameters<Addon['create']>[0]): NativeStream {
  try {
    return loadAddon().create(options);
  } catch (error) {
    hasBeenRefused = true;
    throw error;
  }
}
