import type { Command } from 'commander';
import { addChainOptions, type ChainOptions } from './chain-options.ts';

export interface PlayOptions extends ChainOptions {
  readonly live?: boolean;
  readonly mix?: boolean;
  readonly device?: string;
  readonly inputDevice?: string;
  readonly inputChannels?: string;
  readonly route?: string;
  readonly speakerSet?: string;
  readonly headphoneProfile?: string;
  readonly buffer?: string;
  readonly rate?: string;
  readonly volume?: string;
  readonly headphones?: boolean;
  readonly start?: string;
  readonly seconds?: string;
  readonly loop?: boolean;
  readonly record?: string;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  periphon play demo --stage upmix:layout=7.1.4 --headphones
  periphon play song.flac --stage upmix --device Scarlett --route 1,2,3,4,5,6 --volume -12
  periphon play film.wav --speaker-set "Studio A" --volume -20
  periphon play --live --input-device BlackHole --stage upmix --record take.wav`;

export function addPlayCommand(program: Command): void {
  const command = program
    .command('play')
    .description('play a file or a live input through a chain')
    .argument('[input]', 'a file, a folder, a project, "-" for a WAV on standard input, or "demo"')
    .option('--live', 'play an input device in place of a file')
    .option('--mix', "play a folder's files together, as stems");
  addChainOptions(command)
    .option('--device <name>', 'the output ("periphon devices"); "null" is silent and keeps time')
    .option('--input-device <name>', 'the input for --live')
    .option('--input-channels <list>', "the device's inputs for --live, in the order of the layout (default: 1,2)")
    .option(
      '--route <list>',
      'the device output of each channel, as in 1,2,5,6,3,4; 0 leaves one out. Or an order: wav, film, atmos',
    )
    .option('--speaker-set <name|file>', 'the room to play in, or "none" (default: the set chosen in the window)')
    .option('--buffer <frames>', "the device's buffer, from 64 to 8192 (default: 512)")
    .option('--rate <hz>', "the device's sample rate (default: the source's, where the device allows)")
    .option('--volume <db>', "the monitor level, from -80 to 12 (default: 0, or the headphone profile's own)")
    .option('--headphones', 'hear the result on headphones, as speakers in a room')
    .option('--headphone-profile <name>', 'headphones with this profile (default: the one chosen in the window)')
    .option('--start <s>', 'start this many seconds into the file')
    .option('--seconds <s>', 'stop after this long')
    .option('--loop', 'repeat the file')
    .option('--record <file.wav>', "record the chain's output to a new file")
    .option('--json', 'print the result as one JSON object')
    .addHelpText('after', EXAMPLES)
    .action(async (input: string | undefined, options: PlayOptions) => {
      await (await import('./play-run.ts')).play(input, options);
    });
}
