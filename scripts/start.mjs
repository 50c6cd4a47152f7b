// `npm start -- ARGS` runs the command line.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import './prepare.mjs';

const cli = fileURLToPath(new URL('../dist/main/cli.cjs', import.meta.url));
const { status } = spawnSync(process.execPath, [cli, ...process.argv.slice(2)], {
  stdio: 'inherit',
  cwd: process.env.INIT_CWD,
});
process.exit(status ?? 1);
