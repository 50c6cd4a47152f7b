// On Linux, naudiodon's binding.gyp does not quote its own path, so the link fails where that path has a space, and npm
// drops the optional package in silence. This builds it in a temporary folder instead.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const PACKAGE = 'node_modules/naudiodon';
const ADDON = `${PACKAGE}/build/Release/naudiodon.node`;
/** Without a compiler the build fails, and must not slow every start. `npm ci` removes this, and so tries again. */
const FAILED_MARK = 'node_modules/.naudiodon-failed';

/** @param {string} root @returns {void} */
export function buildAddonIfPathHasSpace(root) {
  if (process.platform !== 'linux' || !/\s/.test(root)) return;
  if ([ADDON, FAILED_MARK].some((path) => existsSync(join(root, path)))) return;
  console.error("Building the sound card's addon…");
  const folder = mkdtempSync(join(/\s/.test(tmpdir()) ? '/tmp' : tmpdir(), 'periphon-addon-'));
  try {
    const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
    cpSync(join(root, 'package-lock.json'), join(folder, 'package-lock.json'));
    // An npm that runs this script hands its own flags down.
    const flags = ['--global=false', '--prefix=.', '--omit=dev', '--include=optional', '--loglevel=error'];
    spawnSync('npm', ['ci', ...flags], { cwd: folder, stdio: ['ignore', 2, 2] });
    if (existsSync(join(folder, ADDON))) cpSync(join(folder, PACKAGE), join(root, PACKAGE), { recursive: true });
    else writeFileSync(join(root, FAILED_MARK), '');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
