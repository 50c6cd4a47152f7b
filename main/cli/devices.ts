import type { Command } from 'commander';
import { printJson, printTable, printWarning } from './output.ts';

async function printDevices(options: { readonly json?: boolean }): Promise<void> {
  const { listDevices } = await import('../engine/supervisor/list-devices.ts');
  const { devices, problem } = await listDevices();
  if (problem) printWarning(problem);
  if (options.json) {
    for (const device of devices) printJson(device);
    return;
  }
  const rows = devices.map(({ name, hostApi, inputs, outputs, sampleRate, isDefaultInput, isDefaultOutput }) => [
    name,
    hostApi,
    `${inputs}`,
    `${outputs}`,
    `${sampleRate} Hz`,
    [isDefaultInput && 'input', isDefaultOutput && 'output'].filter(Boolean).join(', '),
  ]);
  printTable([['Device', 'Host API', 'Inputs', 'Outputs', 'Rate', 'Default'], ...rows]);
}

export function addDevicesCommand(program: Command): void {
  program
    .command('devices')
    .description('list the audio devices')
    .option('--json', 'print one JSON object a line')
    .action(printDevices);
}
