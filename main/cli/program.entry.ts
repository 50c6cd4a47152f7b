import { existsSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { messageOf, UsageError } from '../../dsp/core/errors.ts';
import { version } from '../../package.json';
import { addAnalyzeCommand } from './analyze.ts';
import { addDevicesCommand } from './devices.ts';
import { addPlayCommand } from './play.ts';
import { addPresetsCommand } from './presets.ts';
import { addRenderCommand } from './render.ts';
import { addServeCommand } from './serve.ts';
import { addStagesCommand } from './stages.ts';

/** A command's file declares its flags and imports its work lazily, so that `--help` stays quick. */
const COMMANDS: readonly ((program: Command) => void)[] = [
  addRenderCommand,
  addPlayCommand,
  addAnalyzeCommand,
  addDevicesCommand,
  addStagesCommand,
  addPresetsCommand,
  addServeCommand,
];

/** An unknown option that is a file's name was meant as an input. */
function withDashHint(error: string): string {
  const name = /^error: unknown option '(.*)'$/m.exec(error)?.[1];
  if (name === undefined || !existsSync(name)) return error;
  return `"${name}" starts with a dash, so it was read as an option; write "./${name}", or put it last, after "--".\n`;
}

/** Returns the exit status: 0, 1 when the work failed, or 2 for a usage error. A command may set `process.exitCode`. */
export async function runProgram(args: readonly string[]): Promise<number> {
  // A reader that closes the pipe early, such as `head`, is not a failure.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));
  const program = new Command('periphon')
    .description('A workstation for spatial audio: upmix, downmix, widen, monitor and export.')
    .version(version)
    .configureOutput({ outputError: (text, write) => write(withDashHint(text)) })
    .exitOverride();
  for (const add of COMMANDS) add(program);
  try {
    await program.parseAsync(args, { from: 'user' });
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    console.error(process.env.PERIPHON_DEBUG ? error : messageOf(error));
    return error instanceof UsageError ? 2 : 1;
  }
}
