import type { Command } from 'commander';
import { messageOf } from '../../dsp/core/errors.ts';
import type { DialogueLoudness } from '../../dsp/meters/dialogue-loudness.ts';
import type { OpenOptions } from '../api/schemas/open-options.ts';
import type { InspectedSource } from '../export/analysis.ts';
import type { Levels } from '../export/level-analyzer.ts';
import { dialogueRows, formatDuration, formatLevel } from '../export/level-text.ts';
import { addInputOptions } from './input-options.ts';
import { aboutFile, printJson, printTable, printWarning } from './output.ts';
import { ProgressBar } from './progress-bar.ts';

interface AnalyzeFlags extends OpenOptions {
  readonly dialogue?: boolean;
  readonly json?: boolean;
}

function alignmentRows({ readings: { channelDelayMs, polarityInverted } }: InspectedSource): string[][] {
  if (channelDelayMs === null) return [];
  return [
    ['R against L', `${formatLevel(channelDelayMs, 'ms', 2)}, ${polarityInverted ? 'inverted' : 'same polarity'}`],
  ];
}

function printLevels(info: InspectedSource, levels: Levels, dialogue?: DialogueLoudness): void {
  const layout = `${info.layout}${info.layoutAssumed ? ' (assumed)' : ''}`;
  console.log(
    `${info.name}: ${info.format}, ${layout}, ${info.sampleRate} Hz, ${formatDuration(info.frames / info.sampleRate)}\n`,
  );
  printTable([
    ['Integrated loudness', formatLevel(levels.integratedLufs, 'LUFS')],
    ...(dialogue ? dialogueRows(dialogue) : []),
    ['Loudness range', formatLevel(levels.loudnessRangeLu, 'LU')],
    ['Max short-term', formatLevel(levels.maxShortTermLufs, 'LUFS')],
    ['Max momentary', formatLevel(levels.maxMomentaryLufs, 'LUFS')],
    ['True peak', formatLevel(levels.truePeakDbtp, 'dBTP')],
    ...alignmentRows(info),
  ]);
  console.log();
  const columns = {
    'RMS dBFS': levels.rmsDb,
    'Peak dBFS': levels.samplePeakDbfs,
    'True peak dBTP': levels.channelTruePeakDbtp,
  };
  printTable([
    ['Channel', ...Object.keys(columns)],
    ...levels.channelNames.map((name, channel) => [
      name,
      ...Object.entries(columns).map(([title, all]) => formatLevel(all[channel]).padStart(title.length)),
    ]),
  ]);
}

async function analyze(paths: readonly string[], flags: AnalyzeFlags): Promise<void> {
  const [{ analyzeFile }, { describeInputs }, { opensAlone }, { faultWarning }] = await Promise.all([
    import('../export/analysis.ts'),
    import('../files/audio/expand.ts'),
    import('../files/audio/open.ts'),
    import('../files/audio/channel-faults.ts'),
  ]);
  const inputs = await describeInputs(paths, () => opensAlone(flags));
  for (const [index, { path, name }] of inputs.entries()) {
    const bar = new ProgressBar();
    try {
      const { info, levels, dialogue } = await analyzeFile(path, flags, (fraction) => bar.show(fraction, name)).finally(
        () => bar.clear(),
      );
      const { format, sampleRate, channels, frames, layout, layoutAssumed, readings, faults = [] } = info;
      const warnings = [...info.warnings, ...faults.map(faultWarning)];
      for (const warning of warnings) printWarning(inputs.length > 1 ? aboutFile(path, warning) : warning);
      if (index > 0 && !flags.json) console.log();
      if (flags.json)
        printJson({
          input: path,
          format,
          sampleRate,
          channels,
          frames,
          layout,
          layoutAssumed,
          ...levels,
          ...readings,
          ...dialogue,
          warnings,
        });
      else printLevels(info, levels, dialogue);
    } catch (error) {
      if (inputs.length === 1) throw error;
      console.error(aboutFile(path, messageOf(error)));
      process.exitCode = 1;
    }
  }
}

export function addAnalyzeCommand(program: Command): void {
  const command = program
    .command('analyze')
    .description('measure loudness (EBU R 128), true peak and the level of each channel')
    .argument('<input...>', 'files, folders, "-" (WAV on standard input) or "demo"');
  addInputOptions(command)
    .option('--dialogue', 'also measure the loudness of the speech, and its share of the time')
    .option('--json', 'print one JSON object for each file')
    .action(analyze);
}
