import { BrowserWindow, screen } from 'electron';
import type { SettingsFile } from '../files/documents/settings.ts';
import { assetPath, entryPath } from '../locations.ts';
import { MIN_SIZE, placeWindow } from './place.ts';
import { confine } from './security.ts';

/** Opens where it was when it last closed. */
export function createWindow(settings: SettingsFile): BrowserWindow {
  const last = settings.current.window;
  const screens = [screen.getPrimaryDisplay(), ...screen.getAllDisplays()].map((display) => display.workArea);
  const bounds = placeWindow(last, screens);
  const window = new BrowserWindow({
    ...bounds,
    minWidth: Math.min(MIN_SIZE.width, screens[0].width),
    minHeight: Math.min(MIN_SIZE.height, screens[0].height),
    title: 'Periphon',
    icon: assetPath('icon.png'),
    backgroundColor: '#121418',
    webPreferences: {
      preload: entryPath('preload'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  confine(window.webContents);
  if (last?.isMaximized) window.maximize();
  window.on('close', () => {
    settings.update({ window: { ...window.getNormalBounds(), isMaximized: window.isMaximized() } }).catch(() => {});
  });
  return window;
}
