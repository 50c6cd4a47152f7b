/** Finds the user's ffmpeg, and runs it. */
import { spawn } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { basename, delimiter, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { PeriphonError } from '../../../../dsp/core/errors.ts';
import { SettingsFile } from '../../documents/settings.ts';

const FILE_NAME = process.platform === 'win32' ? 'ffmpeg.exe' : 'ffmpeg';
/** An app that is started from the Finder or a launcher has none of these on its PATH. */
const PACKAGE_FOLDERS = ['/opt/homebrew/bin', '/usr/local/bin', '/home/linuxbrew/.linuxbrew/bin', '/opt/local/bin'];

export const INSTALL_ADVICE = 'install ffmpeg and put it on the PATH, or give its path in the audio settings';

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A path that the user gave must be right: falling back to another ffmpeg would hide the mistake. */
function chosenProgram(path: string, origin: string): string {
  const program = [join(path, FILE_NAME), path].find((each) => /ffmpeg/i.test(basename(each)) && isProgram(each));
  if (program) return resolve(program);
  throw new PeriphonError(`There is no ffmpeg at "${path}"; correct ${origin}, or clear it.`);
}

/** `null` if there is none. */
export async function findFfmpeg(packageFolders: readonly string[] = PACKAGE_FOLDERS): Promise<string | null> {
  const { PERIPHON_FFMPEG, PATH = '' } = process.env;
  if (PERIPHON_FFMPEG) return chosenProgram(PERIPHON_FFMPEG, 'PERIPHON_FFMPEG');
  const { ffmpegPath } = (await SettingsFile.load()).current;
  if (ffmpegPath) return chosenProgram(ffmpegPath, "ffmpeg's path in the audio settings");
  const folders = [...PATH.split(delimiter).filter(Boolean), ...packageFolders];
  return folders.map((folder) => resolve(folder, FILE_NAME)).find(isProgram) ?? null;
}

/** The prefix keeps any name from being taken for an option or an address. */
export const fileUrl = (path: string): string => `file:${resolve(path)}`;

/** A playlist may name other files, but never anything on a network. */
export const inputArgs = (path: string): string[] => [
  ...'-protocol_whitelist file -guess_layout_max 0 -i'.split(' '),
  fileUrl(path),
];

export interface LogLine {
  /** The part of ffmpeg that speaks, such as `h264`. It is empty for the program itself. */
  readonly origin: string;
  readonly isError: boolean;
  readonly text: string;
}

export interface FfmpegProcess {
  readonly input: Writable;
  readonly output: Readable;
  /** Whether it succeeded. The log has been read by then. */
  readonly ended: Promise<boolean>;
  stop(): Promise<void>;
}

function parseLogLine(line: string): LogLine {
  const [, origin = '', level = '', text = line] =
    /^(?:\[([^\]]*?) @ [^\]]*\] )*\[(verbose|info|warning|error|fatal|panic)\] (.*)$/s.exec(line) ?? [];
  return { origin, isError: /error|fatal|panic/.test(level), text };
}

export function startFfmpeg(
  program: string,
  args: readonly string[],
  onLog: (line: LogLine) => void = () => {},
  level: 'info' | 'verbose' = 'info',
): FfmpegProcess {
  const child = spawn(program, ['-nostdin', '-hide_banner', '-nostats', '-v', `level+${level}`, ...args], {
    windowsHide: true,
    env: { ...process.env, AV_LOG_FORCE_NOCOLOR: '1', FFREPORT: undefined },
  });
  // Its exit tells why it stopped reading.
  child.stdin.on('error', () => {});
  createInterface({ input: child.stderr }).on('line', (line) => onLog(parseLogLine(line)));
  const ended = new Promise<boolean>((settle) => {
    child.on('error', ({ message }) => {
      onLog({ origin: '', isError: true, text: message });
      settle(false);
    });
    child.on('close', (status) => settle(status === 0));
  });
  const stop = async (): Promise<void> => {
    if (child.pid) child.kill('SIGKILL');
    child.stdout.destroy();
    await ended;
  };
  return { input: child.stdin, output: child.stdout, ended, stop };
}

/** For a run whose output is short text. */
export async function runFfmpeg(
  program: string,
  args: readonly string[],
  onLog?: (line: LogLine) => void,
  level?: 'info' | 'verbose',
): Promise<{ succeeded: boolean; text: string }> {
  const { output, ended } = startFfmpeg(program, args, onLog, level);
  const chunks: Buffer[] = [];
  output.on('data', (chunk) => chunks.push(chunk));
  return { succeeded: await ended, text: Buffer.concat(chunks).toString() };
}
