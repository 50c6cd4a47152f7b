import { basename, extname } from 'node:path';
import { app, type BrowserWindow, shell, systemPreferences } from 'electron';
import type { CommandArgs, EventMessage, FilePurpose, Reply } from '../api/contract.ts';
import type { Host } from '../api/host.ts';
import type { Settings } from '../api/schemas/project.ts';
import { CHANNEL } from './channel.ts';
import { Dialogs } from './dialogs.ts';
import { askForMicrophone } from './microphone.ts';

function musicFolder(): string {
  try {
    return app.getPath('music');
  } catch {
    return app.getPath('home');
  }
}

/** The native window around the page: its title, its dialogs, and the question before it closes. */
export class DesktopHost implements Host {
  readonly kind = 'desktop';
  readonly defaultFolder: string = musicFolder();
  readonly askForInput: Host['askForInput'] =
    process.platform === 'darwin' ? (): Promise<void> => askForMicrophone(systemPreferences) : undefined;
  isExporting = false;
  private readonly window: BrowserWindow;
  private readonly dialogs: Dialogs;
  private readonly waitingPaths: string[] = [];
  /** The page has sent its first request, and has not crashed or been reloaded since. */
  private isPageListening = false;
  private isPageResponsive = true;
  private isDirty = false;
  private isCloseAgreed = false;

  constructor(window: BrowserWindow, settings: Settings) {
    this.window = window;
    this.dialogs = new Dialogs(window, { audio: settings.recentAudio[0], project: settings.recentProjects[0] });
    window.on('page-title-updated', (event) => event.preventDefault());
    window.on('unresponsive', () => (this.isPageResponsive = false));
    window.on('responsive', () => (this.isPageResponsive = true));
    window.webContents.on('did-navigate', () => (this.isPageListening = false));
    window.webContents.on('render-process-gone', (_event, { reason }) => {
      // The new page is offered the unsaved work. A page that never finished loading is not reloaded.
      const reload = this.isPageListening && reason !== 'clean-exit';
      this.isPageListening = false;
      if (reload && !window.isDestroyed()) window.reload();
    });
    window.on('close', (event) => {
      if (!this.isCloseAgreed && !this.mayClose()) event.preventDefault();
    });
  }

  private mayClose(): boolean {
    if (this.isExporting && !this.dialogs.mayCancelExports()) return false;
    // A page that cannot show the prompt must not hold the window open. Its work stays in the recovery file.
    if (!this.isDirty || !this.isPageListening || !this.isPageResponsive) return true;
    this.bringForward();
    this.send({ event: 'menu', data: 'askToClose' });
    return false;
  }

  send(message: Reply | EventMessage): void {
    if (!this.window.isDestroyed() && !this.window.webContents.isCrashed()) {
      this.window.webContents.send(CHANNEL, message);
    }
  }

  bringForward(): void {
    if (this.window.isDestroyed()) return;
    if (this.window.isMinimized()) this.window.restore();
    this.window.focus();
  }

  open(paths: readonly string[]): void {
    if (!this.isPageListening) this.waitingPaths.push(...paths);
    else if (paths.length > 0) this.send({ event: 'openPaths', data: paths });
  }

  takeOpenPaths(): readonly string[] {
    this.isPageListening = true;
    return this.waitingPaths.splice(0);
  }

  setDocument({ path, isDirty }: CommandArgs<'app.setDocument'>): void {
    this.isDirty = isDirty;
    const name = path === null ? 'Untitled' : basename(path, extname(path));
    this.window.setTitle(`${name}${isDirty ? ' •' : ''} – Periphon`);
    if (process.platform !== 'darwin') return;
    this.window.setDocumentEdited(isDirty);
    this.window.setRepresentedFilename(path ?? '');
  }

  closeWindow(): void {
    this.isCloseAgreed = true;
    if (!this.window.isDestroyed()) this.window.close();
  }

  chooseFiles(purpose: FilePurpose, multiple: boolean): Promise<string[]> {
    return this.dialogs.chooseFiles(purpose, multiple);
  }

  chooseSavePath(purpose: FilePurpose, suggestedPath: string): Promise<string | null> {
    return this.dialogs.chooseSavePath(purpose, suggestedPath);
  }

  reveal(path: string): void {
    shell.showItemInFolder(path);
  }
}
