/** The text of docs/stages.md, from the declarations. */
import { describeAccepted, formatValue } from '../../dsp/core/param-values.ts';
import type { StageDeclaration } from '../../dsp/core/stage.ts';
import { STAGES } from '../../dsp/stages/index.ts';

const INTRODUCTION = `# Stages

<!-- Made by "npm run docs" from dsp/stages/*/declaration.ts. -->

Add a stage with \`--stage TYPE:parameter=value,parameter=value\`, or from **Add a stage** in the window. Every parameter has a default. [The command line](cli.md#values) says how to write layouts, matrices and values by speaker.`;

const cell = (text: string): string => text.replace(/\|/g, '\\|').replace(/</g, '&lt;');
const row = (cells: readonly string[]): string => `| ${cells.map(cell).join(' | ')} |`;
const table = (head: readonly string[], rows: readonly string[][]): string =>
  [head, head.map(() => '---'), ...rows].map(row).join('\n');

function section({ type, shape, summary, params }: StageDeclaration): string {
  const rows = Object.entries(params).map(([key, param]) => {
    const usual = formatValue(param, param.default);
    return [`\`${key}\``, usual === '' ? 'none' : `\`${usual}\``, describeAccepted(param), param.help];
  });
  return `## ${type}\n\n${summary} Channels: ${shape}.\n\n${table(['Parameter', 'Default', 'Takes', 'What it does'], rows)}`;
}

export function stageReference(): string {
  const overview = STAGES.map(({ type, shape, summary }) => [`[\`${type}\`](#${type})`, shape, summary]);
  return `${[INTRODUCTION, table(['Stage', 'Channels', 'What it does'], overview), ...STAGES.map(section)].join('\n\n')}\n`;
}
