import type { Command } from 'commander';
import { addChainOptions, type ChainOptions } from './chain-options.ts';
import { addExportFlags, type ExportFlags } from './export-flags.ts';

export type RenderFlags = ChainOptions &
  ExportFlags & { readonly output: string; readonly mix?: boolean; readonly jobs?: string; readonly json?: true };

const EXAMPLES = `
With no stage, it converts and changes nothing. The output lines up with the input to the sample.

Examples:
  periphon render song.flac -o song-5.1.wav --stage upmix
  periphon render song.wav -o out.wav --stage upmix:layout=7.1.4 --loudness -18 --true-peak -1 --report out.html
  periphon render film.wav -o headphones.flac --stage binaural --input-layout 5.1:film
  periphon render album/ -o upmixed/ --stage upmix --format flac --resume
  periphon render album/ -o mastered/ --album --stage upmix --loudness -18
  periphon render song.periphon -o song.wav --also-fold-down --also-binaural
  ffmpeg -i video.mkv -f wav - | periphon render - -o channels/ --split

Put "--" before an input whose name starts with a dash.`;

export function addRenderCommand(program: Command): void {
  const command = program
    .command('render')
    .description('process files through a chain, and write audio or video')
    .argument('<input...>', 'files, folders, a .periphon project, "-" (WAV on standard input) or "demo"')
    .requiredOption(
      '-o, --output <out>',
      'a .wav, .flac, .aiff, .mkv, .mov or .mp4 file, a folder, or "-" (standard output)',
    );
  addExportFlags(addChainOptions(command))
    .option('--mix', 'mix the inputs as stems, placed by their time references')
    .option('--no-mix', "render a project's stems as separate files")
    .option('--jobs <n>', 'files to process at once (default: one for each core); 1 also keeps one file to one thread')
    .option('--json', 'print one JSON object for each file')
    .addHelpText('after', EXAMPLES)
    .action(async (inputs: string[], flags: RenderFlags) => (await import('./render-run.ts')).render(inputs, flags));
}
