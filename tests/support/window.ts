/** Opens the built window in Chromium or in real Electron, away from the user's own settings. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron, chromium } from 'playwright-core';
import { startCli } from './cli.ts';
import { chromiumPath, electronPath, ROOT } from './parts.ts';

/** Chromium refuses to run its sandbox as root. */
export const ELECTRON_FLAGS = [
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  '--disable-gpu',
  '--disable-background-networking',
];

/** The machine's display, or else an Xvfb of our own. */
export async function openDisplay() {
  if (process.platform !== 'linux' || process.env.DISPLAY) return { env: {}, close: async () => {} };
  const args = ['-displayfd', '1', '-screen', '0', '1600x1000x24', '-nolisten', 'tcp', '-noreset'];
  const xvfb = spawn('Xvfb', args, { stdio: ['ignore', 'pipe', 'ignore'] });
  const ended = once(xvfb, 'exit');
  const [number] = await Promise.race([
    once(xvfb.stdout, 'data'),
    ended.then(() => Promise.reject(new Error('Xvfb did not start.'))),
  ]);
  return { env: { DISPLAY: `:${String(number).trim()}` }, close: () => xvfb.kill() && ended };
}

/** Starts `periphon serve`, and waits for its address. */
export async function startServe(args = [], options = {}) {
  const { child, ended } = startCli(['serve', ...args], options);
  const [line] = await Promise.race([
    once(child.stdout, 'data'),
    ended.then(({ stderr }) => Promise.reject(new Error(`serve ended: ${stderr}`))),
  ]);
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal);
    return ended;
  };
  return { address: String(line).trim(), stop };
}

function collectErrors(page, errors) {
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(String(error)));
}

async function openInBrowser({ args, env, cwd, size, scale, errors, afterwards }) {
  const server = await startServe(args, { env, cwd });
  afterwards(server.stop);
  const browser = await chromium.launch({ executablePath: chromiumPath(), args: ['--disable-gpu'] });
  afterwards(() => browser.close());
  const page = await browser.newPage({ viewport: size ?? { width: 1440, height: 900 }, deviceScaleFactor: scale });
  collectErrors(page, errors);
  await page.goto(server.address);
  const kill = async () => {
    await browser.close();
    await server.stop('SIGKILL');
  };
  return { page, address: server.address, kill };
}

/** Runs in Electron's main process: each native file dialog takes the next queued answer. */
function answerDialogsFromQueue({ dialog }) {
  globalThis.testAnswers = [];
  const next = () => [globalThis.testAnswers.shift() ?? []].flat();
  dialog.showOpenDialog = async () => {
    const filePaths = next();
    return { canceled: filePaths.length === 0, filePaths };
  };
  dialog.showSaveDialog = async () => {
    const [filePath] = next();
    return { canceled: !filePath, filePath };
  };
}

function clickMenuItem({ Menu }, label) {
  const items = (menu) => menu.items.flatMap((item) => [item, ...(item.submenu ? items(item.submenu) : [])]);
  const item = items(Menu.getApplicationMenu()).find((candidate) => candidate.label === label);
  if (!item) throw new Error(`The menu has no "${label}".`);
  item.click();
}

async function openOnDesktop({ args, env, cwd, size, executable, errors, afterwards }) {
  const display = await openDisplay();
  afterwards(display.close);
  const fullEnv = { ...process.env, ...display.env, ...env };
  const app = await _electron.launch({
    executablePath: executable ?? electronPath(),
    args: [...ELECTRON_FLAGS, ...(executable ? [] : [ROOT]), ...args],
    env: fullEnv,
    cwd,
  });
  const child = app.process();
  const ended = once(child, 'exit');
  const end = (signal) => {
    child.kill(signal);
    return ended;
  };
  // Playwright cannot find Electron's module by itself in a packaged app on Node 18.
  const found = app.evaluateHandle((given) => (given?.dialog ? given : process.mainModule.require('electron')));
  afterwards(async () => {
    // Destroying the window skips the question about unsaved work.
    const destroy = ({ BrowserWindow }) => BrowserWindow.getAllWindows().map((window) => window.destroy());
    found.then((electron) => electron.evaluate(destroy)).catch(() => {});
    const deadline = setTimeout(() => end('SIGKILL'), 10_000);
    await ended;
    clearTimeout(deadline);
  });
  const page = await app.firstWindow();
  collectErrors(page, errors);
  // tsx wraps named functions in a helper, which does not travel with them.
  await app.evaluate('void (globalThis.__name = (named) => named)');
  const electron = await found;
  await electron.evaluate(answerDialogsFromQueue);
  if (size) {
    const resize = ({ BrowserWindow }, to) => BrowserWindow.getAllWindows()[0].setContentSize(to.width, to.height);
    await electron.evaluate(resize, size);
  }
  await page.waitForURL(/^periphon:/);
  return {
    page,
    app,
    env: fullEnv,
    ended,
    kill: () => end('SIGKILL'),
    /** Queues the answer to the next native dialog: a path, several, or `null` to cancel. */
    answerDialog: (answer) => electron.evaluate((_, paths) => globalThis.testAnswers.push(paths), answer),
    clickMenu: (label) => electron.evaluate(clickMenuItem, label),
    /** As the button in the title bar does. */
    askToClose: () => electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close()),
  };
}

/**
 * `host` is 'browser' or 'desktop'; call `need(context, 'browser')` or `need(context, 'electron')` first.
 * Options: `args` (files to open), `env`, `cwd`, `size` ({ width, height }), `scale` (browser), `executable`
 * (a packaged app), and `home`, to share settings and recovery with another run.
 * In a test everything is closed when the test ends; in a script, call `close`.
 */
export async function openWindow(host, options = {}) {
  const steps = [];
  const afterwards = (step) => steps.push(step);
  const close = async () => {
    while (steps.length > 0) await steps.pop()();
  };
  if (process.env.VITEST) (await import('vitest')).onTestFinished(close);
  const home = options.home ?? mkdtempSync(join(tmpdir(), 'periphon-test-home-'));
  if (!options.home) afterwards(() => rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
  const errors = [];
  const setup = { args: [], ...options, env: { ...options.env, PERIPHON_HOME: home }, errors, afterwards };
  try {
    return { ...(await (host === 'desktop' ? openOnDesktop : openInBrowser)(setup)), home, errors, close };
  } catch (error) {
    await close();
    throw error;
  }
}
