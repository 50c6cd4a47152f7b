import { existsSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { type BrowserWindow, dialog, type FileFilter, type OpenDialogOptions } from 'electron';
import type { FilePurpose } from '../api/contract.ts';
import { FILE_TYPES } from '../api/file-types.ts';

/** Native file dialogs, each of which starts where the last one of its purpose ended. */
export class Dialogs {
  private readonly window: BrowserWindow;
  private readonly lastFolders = new Map<FilePurpose, string>();

  /** `lastPaths` are from earlier runs. */
  constructor(window: BrowserWindow, lastPaths: Partial<Record<FilePurpose, string>>) {
    this.window = window;
    for (const [purpose, path] of Object.entries(lastPaths)) this.remember(purpose as FilePurpose, path);
  }

  private remember(purpose: FilePurpose, path: string | undefined): void {
    if (path) this.lastFolders.set(purpose, dirname(path));
  }

  mayCancelExports(): boolean {
    const choice = dialog.showMessageBoxSync(this.window, {
      type: 'question',
      message: 'An export is still running.',
      detail: 'Closing now cancels it. The files that are finished are kept.',
      buttons: ['Keep Exporting', 'Cancel Export and Close'],
      defaultId: 0,
      cancelId: 0,
    });
    return choice === 1;
  }

  async chooseFiles(purpose: FilePurpose, multiple: boolean): Promise<string[]> {
    const { name, extensions } = FILE_TYPES[purpose];
    // GTK matches extensions by case, and recorders write them in capitals.
    const capitals = process.platform === 'linux' ? extensions.map((extension) => extension.toUpperCase()) : [];
    const filters = [
      { name, extensions: [...extensions, ...capitals] },
      { name: 'All files', extensions: ['*'] },
    ];
    const kind: OpenDialogOptions['properties'] =
      purpose === 'folder' ? ['openDirectory', 'createDirectory'] : ['openFile'];
    const { canceled, filePaths } = await dialog.showOpenDialog(this.window, {
      defaultPath: this.lastFolders.get(purpose),
      filters: purpose === 'folder' ? [] : filters,
      properties: multiple ? [...kind, 'multiSelections'] : kind,
    });
    if (canceled) return [];
    this.remember(purpose, filePaths[0]);
    return filePaths;
  }

  async chooseSavePath(purpose: FilePurpose, suggestedPath: string): Promise<string | null> {
    if (purpose === 'folder') return (await this.chooseFiles(purpose, false))[0] ?? null;
    const extension = extname(suggestedPath).slice(1) || FILE_TYPES[purpose].extensions[0];
    const filters: FileFilter[] = [{ name: FILE_TYPES[purpose].name, extensions: [extension] }];
    const { canceled, filePath } = await dialog.showSaveDialog(this.window, {
      defaultPath: suggestedPath,
      filters,
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    });
    if (canceled || !filePath) return null;
    this.remember(purpose, filePath);
    if (FILE_TYPES[purpose].extensions.includes(extname(filePath).slice(1).toLowerCase())) return filePath;
    // GTK adds no extension. The dialog has not asked about replacing the longer name, so it is shown again.
    const completed = `${filePath}.${extension}`;
    return existsSync(completed) ? this.chooseSavePath(purpose, completed) : completed;
  }
}
