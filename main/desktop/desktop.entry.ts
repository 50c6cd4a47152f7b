/** The desktop app: one instance, with one window. */
import { join } from 'node:path';
import { app, dialog, ipcMain, nativeTheme } from 'electron';
import { messageOf } from '../../dsp/core/errors.ts';
import { description, version } from '../../package.json';
import { toOpenPath } from '../api/host.ts';
import { Workstation } from '../api/workstation.ts';
import { SettingsFile } from '../files/documents/settings.ts';
import { assetPath, userFolder } from '../locations.ts';
import { CHANNEL } from './channel.ts';
import { DesktopHost } from './desktop-host.ts';
import { type MenuTarget, showMenu } from './menu.ts';
import { isFromPage, PAGE_URL, registerScheme, servePage } from './security.ts';
import { createWindow } from './window.ts';

/** For `npm start`, which shows these lines, and takes "Periphon is …" to mean that Electron works here. */
function announce(line: string): void {
  if (process.env.PERIPHON_ANNOUNCE) console.log(line);
}

/** Run from a checkout, Electron's first argument is the app itself. */
function namedPaths(): string[] {
  const named = process.argv.slice(1).filter((arg) => !arg.startsWith('-'));
  return named.slice(process.defaultApp ? 1 : 0).map(toOpenPath);
}

async function openWindow(): Promise<DesktopHost> {
  const [settings] = await Promise.all([SettingsFile.load(), app.whenReady()]);
  nativeTheme.themeSource = 'dark';
  app.setAboutPanelOptions({
    applicationName: 'Periphon',
    applicationVersion: version,
    copyright: description,
    iconPath: assetPath('icon.png'),
  });
  servePage();
  const window = createWindow(settings);
  const { webContents } = window;
  const host = new DesktopHost(window, settings.current);
  const menuTarget: MenuTarget = {
    act: (action) => host.send({ event: 'menu', data: action }),
    open: (paths) => host.open(paths),
    clearRecents: () => void workstation.answer({ id: 0, command: 'recents.clear' }),
  };
  const workstation = new Workstation(host, settings, (message) => {
    if (message.event === 'recents') showMenu(message.data, menuTarget);
    if (message.event === 'exports') host.isExporting = message.data.some((job) => job.state === 'running');
    host.send(message);
  });
  showMenu(settings.current, menuTarget);
  ipcMain.on(CHANNEL, async (event, message) => {
    const reply = isFromPage(event, webContents) ? await workstation.answer(message) : null;
    if (reply) host.send(reply);
  });
  app.on('will-quit', (event) => {
    event.preventDefault();
    void workstation.close().finally(() => app.exit(0));
  });
  webContents.once('did-finish-load', () => announce('Periphon is open.'));
  void window.loadURL(PAGE_URL).catch(() => {});
  return host;
}

function run(): void {
  registerScheme();
  const opening = openWindow();
  const open = async (paths: readonly string[]): Promise<void> => {
    const host = await opening;
    host.open(paths);
    host.bringForward();
  };
  // The second instance sends its own list, because Chromium reorders the arguments that it passes on.
  app.on('second-instance', (_event, _args, _folder, data) => open((data as { paths?: string[] })?.paths ?? []));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    void open([path]);
  });
  app.on('window-all-closed', () => app.quit());
  open(namedPaths()).catch((error) => {
    dialog.showErrorBox('Periphon cannot start', messageOf(error));
    app.exit(1);
  });
}

// The lock lives in this folder, so each PERIPHON_HOME has an instance of its own.
app.setPath('userData', join(userFolder(), 'electron'));
if (app.requestSingleInstanceLock({ paths: namedPaths() })) run();
else {
  announce('Periphon is open already, so that window is used.');
  app.exit(0);
}
