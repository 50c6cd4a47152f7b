import type { Command } from 'commander';
import { printJson, printTable } from './output.ts';

async function listStages(type: string | undefined, options: { readonly json?: boolean }): Promise<void> {
  const [{ STAGES }, { findStage }, { describeAccepted, formatValue }] = await Promise.all([
    import('../../dsp/stages/index.ts'),
    import('../../dsp/core/plan.ts'),
    import('../../dsp/core/param-values.ts'),
  ]);
  const stages = type === undefined ? STAGES : [findStage(type)];
  if (options.json) {
    for (const stage of stages) printJson(stage);
    return;
  }
  for (const stage of stages) {
    console.log(`${stage.type} (${stage.shape}): ${stage.summary}`);
    const rows = Object.entries(stage.params).map(([key, param]) => [
      `  ${key}=${formatValue(param, param.default)}`,
      describeAccepted(param),
      param.help,
    ]);
    if (type === undefined) printTable(rows.map((row) => row.slice(0, 2)));
    else for (const [key, accepted, help] of rows) console.log(`\n${key}  (${accepted})\n      ${help}`);
    console.log();
  }
  if (type === undefined)
    console.log(
      'Each parameter is shown with its default. "periphon stages TYPE" explains the parameters of one stage.',
    );
}

export function addStagesCommand(program: Command): void {
  program
    .command('stages')
    .description('list the stages and their parameters')
    .argument('[type]', 'explain the parameters of this stage')
    .option('--json', 'print one JSON object a line')
    .action(listStages);
}
