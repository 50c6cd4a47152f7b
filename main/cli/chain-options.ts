/** The CHAIN flags that `render` and `play` share. */
import type { Command } from 'commander';
import type { StageSpec } from '../../dsp/core/stage.ts';

export interface ChainOptions {
  readonly preset?: string;
  readonly stage?: readonly string[];
  readonly inputLayout?: string;
}

export function addChainOptions(command: Command): Command {
  const collect = (text: string, before: string[] = []): string[] => [...before, text];
  return command
    .option('--preset <name|file>', 'start from a preset ("periphon presets") or a project file')
    .option('--stage <type[:key=value,...]>', 'add a stage ("periphon stages"); repeat it for a chain', collect)
    .option('--input-layout <layout>', "the input's layout, in place of what the file says");
}

/** The preset's stages, then those of `--stage`. */
export async function readChain(options: ChainOptions): Promise<StageSpec[]> {
  const { parseStage } = await import('../../dsp/core/stage-text.ts');
  return (options.stage ?? []).map(parseStage);
}
