import { basename, dirname } from 'node:path';
import { type MenuItemConstructorOptions as Item, Menu } from 'electron';
import type { Events, MenuAction } from '../api/contract.ts';

export interface MenuTarget {
  act(action: MenuAction): void;
  open(paths: readonly string[]): void;
  clearRecents(): void;
}

const IS_MAC = process.platform === 'darwin';
const SEPARATOR: Item = { type: 'separator' };

function recentItems({ recentProjects, recentAudio }: Events['recents'], target: MenuTarget): Item[] {
  const groups = [recentProjects, recentAudio].filter((paths) => paths.length > 0);
  const item = (path: string): Item => ({
    // A single ampersand would mark an access key.
    label: `${basename(path)} (${dirname(path)})`.replaceAll('&', '&&'),
    click: () => target.open([path]),
  });
  return [
    ...groups.flatMap((paths) => [...paths.map(item), SEPARATOR]),
    { label: 'Clear Recent', enabled: groups.length > 0, click: () => target.clearRecents() },
  ];
}

/** An accelerator fires only for a key that the page has not handled. */
export function showMenu(recents: Events['recents'], target: MenuTarget): void {
  const item = (label: string, action: MenuAction, accelerator?: string): Item => ({
    label,
    accelerator,
    click: () => target.act(action),
  });
  // Plain keys belong to whichever control has the focus, so they are only shown. macOS cannot show one without registering it.
  const hinted = (label: string, action: MenuAction, key: string): Item => ({
    ...item(label, action, IS_MAC ? undefined : key),
    registerAccelerator: false,
  });
  const roles = (...names: Item['role'][]): Item[] => names.map((role) => ({ role }));
  const file = [
    item('New Project', 'newProject', 'CmdOrCtrl+N'),
    item('Open Audio…', 'openAudio', 'CmdOrCtrl+O'),
    item('Open Project…', 'openProject', 'CmdOrCtrl+Shift+O'),
    { label: 'Open Recent', submenu: recentItems(recents, target) },
    SEPARATOR,
    item('Save', 'save', 'CmdOrCtrl+S'),
    item('Save As…', 'saveAs', 'CmdOrCtrl+Shift+S'),
    item('Export…', 'export', 'CmdOrCtrl+E'),
    SEPARATOR,
    ...roles(IS_MAC ? 'close' : 'quit'),
  ];
  const edit = [
    item('Undo', 'undo', 'CmdOrCtrl+Z'),
    item('Redo', 'redo', 'CmdOrCtrl+Shift+Z'),
    SEPARATOR,
    ...roles('cut', 'copy', 'paste', 'selectAll'),
  ];
  const transport = [
    hinted('Play or Pause', 'togglePlay', 'Space'),
    hinted('Go to Start', 'toStart', 'Home'),
    hinted('Loop', 'toggleLoop', 'L'),
  ];
  const view = [...roles('zoomIn', 'zoomOut', 'resetZoom'), SEPARATOR, ...roles('togglefullscreen')];
  const help = [item('Keyboard Shortcuts', 'showShortcuts', 'CmdOrCtrl+/'), ...(IS_MAC ? [] : roles('about'))];
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      ...(IS_MAC ? roles('appMenu') : []),
      { label: '&File', submenu: file },
      { label: '&Edit', submenu: edit },
      { label: '&Transport', submenu: transport },
      { label: '&View', submenu: process.env.PERIPHON_DEBUG ? [...view, ...roles('toggleDevTools')] : view },
      ...(IS_MAC ? roles('windowMenu') : []),
      { label: '&Help', role: 'help', submenu: help },
    ]),
  );
}
