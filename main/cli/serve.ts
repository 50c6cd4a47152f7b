import type { Command } from 'commander';
import { UsageError } from '../../dsp/core/errors.ts';
import { printWarning } from './output.ts';

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new UsageError(`--port "${text}" is not a port; give a number up to 65535, or 0 for any free one.`);
}

async function serve(paths: readonly string[], options: { readonly port?: string }): Promise<void> {
  const port = parsePort(options.port ?? '0');
  const [{ startServer }, { listDevices }] = await Promise.all([
    import('../server/server.ts'),
    import('../engine/supervisor/list-devices.ts'),
  ]);
  const server = await startServer({ port, openPaths: paths });
  const stopped = new Promise((stop) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
  });
  console.log(server.address);
  console.error('Open this address in a browser on this machine, and keep it to yourself. Ctrl+C stops Periphon.');
  const { problem } = await listDevices();
  if (problem) printWarning(`${problem} Until then, playback uses the silent null device.`);
  await stopped;
  await server.close();
}

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('serve the window to a browser on this machine, and print its address')
    .argument('[files...]', 'audio or a project to open')
    .option('--port <number>', 'the port on 127.0.0.1 (default: any free one)')
    .action(serve);
}
