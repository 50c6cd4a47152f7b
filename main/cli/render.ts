import type { Command } from 'commander';
import { addChainOptions } from './chain-options.ts';
import type { RenderFlags } from './render-options.ts';

const EXAMPLES = `
With no stage, it converts and changes nothing. The output lines up with the input to the sample.

Examples:
  periphon render song.flac -o song-5.1.wav --stage upmix
  periphon render song.wav -o out.wav --stage upmix:layout=7.1.4 --loudness -18 --true-peak -1 --report out.html
  periphon render film.wav -o headphones.flac --stage binaural --input-layout 5.1:film
  periphon render album/ -o upmixed/ --stage upmix --format flac --resume
  ffmpeg -i video.mkv -f wav - | periphon render - -o stems/ --split

Put "--" before an input whose name starts with a dash.`;

export function addRenderCommand(program: Command): void {
  const command = program
    .command('render')
    .description('process files through a chain, and write WAV, FLAC or AIFF')
    .argument('<input...>', 'files, folders, "-" (WAV on standard input) or "demo"')
    .requiredOption('-o, --output <out>', 'a .wav, .flac or .aiff file, a folder, or "-" (standard output)');
  // No flag has a default here: one that is left out may come from the project that --preset names.
  addChainOptions(command)
    .option('--format <wav|flac|aiff>', 'for a folder or standard output (default: wav)')
    .option('--depth <16|24|32f>', 'bits a sample, dithered when precision is lost (default: 24)')
    .option('--rate <hz>', "sample rate (default: the input's)")
    .option('--loudness <lufs>', 'bring the result to this integrated loudness, such as -23')
    .option('--true-peak <dbtp>', "keep the result's true peak under this, such as -1")
    .option(
      '--on-clip <lower|limit|fail>',
      'what to do with peaks over full scale or --true-peak (default: lower the whole file; limit if both --loudness and --true-peak are set)',
    )
    .option('--tail', 'add the decay that follows the end of the input')
    .option('--split', 'write a mono file for each channel: OUT.L.wav, OUT.R.wav, …')
    .option('--order <wav|film>', 'channel order; film is L C R Ls Rs LFE (default: wav)')
    .option('--cues-out <file>', "write mic-downmix's surround cues, for cue-decode")
    .option('--report <file.html>', 'write a page with the chain, loudness, levels and warnings')
    .option('--jobs <n>', 'files to process at once (default: one for each core)')
    .option('--force', 'replace outputs that exist; an input is never replaced')
    .option('--resume', 'pass over inputs whose outputs exist, to finish an interrupted batch')
    .option('--json', 'print one JSON object for each file')
    .addHelpText('after', EXAMPLES)
    .action(async (inputs: string[], flags: RenderFlags) => (await import('./render-run.ts')).render(inputs, flags));
}
