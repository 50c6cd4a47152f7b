import type { Command } from 'commander';
import { printJson, printTable, printWarning } from './output.ts';

interface PresetsOptions {
  readonly json?: boolean;
}

/** So that it can be pasted into a command. */
function shellWord(text: string): string {
  if (/^[\w.,:=/+@-]+$/.test(text)) return text;
  return process.platform === 'win32' ? `"${text}"` : `'${text.replaceAll("'", "'\\''")}'`;
}

async function explainPreset(name: string, options: PresetsOptions): Promise<void> {
  const [{ findPreset }, { beyondText, formatStage }] = await Promise.all([
    import('../files/documents/presets.ts'),
    import('../../dsp/core/stage-text.ts'),
  ]);
  const preset = await findPreset(name);
  if (options.json) return printJson(preset);
  console.log(`${preset.label ?? preset.name} (${preset.job})\n${preset.description}\n`);
  for (const stage of preset.chain.filter((item) => !item.bypass)) {
    const beyond = beyondText(stage);
    if (beyond) console.log(`  (${stage.type} has ${beyond}, which --stage cannot hold; use --preset, or see --json)`);
    else console.log(`  --stage ${shellWord(formatStage(stage))}`);
  }
  if (preset.delivery) console.log(`  --delivery ${preset.delivery}`);
}

async function printPresets(options: PresetsOptions): Promise<void> {
  const { listPresets } = await import('../files/documents/presets.ts');
  const { presets, warnings } = await listPresets();
  for (const warning of warnings) printWarning(warning);
  if (options.json) {
    for (const preset of presets) printJson(preset);
    return;
  }
  printTable([
    ['NAME', 'JOB', 'WHAT IT DOES'],
    ...presets.map(({ name, job, label, description }) => [name, job, label ?? description]),
  ]);
  console.log('\nUse one with --preset NAME. "periphon presets NAME" explains it and shows its stages.');
}

export function addPresetsCommand(program: Command): void {
  program
    .command('presets')
    .description('list the factory presets and your own')
    .argument('[name]', 'explain this preset and show its stages')
    .option('--json', 'print one JSON object a line')
    .action((name: string | undefined, options: PresetsOptions) =>
      name === undefined ? printPresets(options) : explainPreset(name, options),
    );
}
