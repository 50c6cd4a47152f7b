import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../../dsp/core/errors.ts';
import { userFolder } from '../../locations.ts';
import { mergeStudios } from '../../plan/studio/merge.ts';
import { fileError } from '../io/file-errors.ts';
import { SerialQueue } from '../io/serial-queue.ts';
import { readDocument, writeDocument } from './document.ts';
import { SETTINGS_FORMAT, type StoredSettings } from './formats.ts';

const settingsPath = (): string => join(userFolder(), 'settings.json');

/** This machine's settings. A file that cannot be read is never written over. */
export class SettingsFile {
  current: StoredSettings;
  /** Why the file was not used, if it was not. */
  readonly problem: string | null;
  private readonly queue = new SerialQueue();
  /** As this run last loaded or saved it. */
  private studioBefore: StoredSettings['studio'];

  private constructor(current: StoredSettings, problem: string | null) {
    this.current = current;
    this.studioBefore = current.studio;
    this.problem = problem;
  }

  static async load(): Promise<SettingsFile> {
    const defaults = SETTINGS_FORMAT.schema.parse({});
    if (!existsSync(settingsPath())) return new SettingsFile(defaults, null);
    try {
      return new SettingsFile(await readDocument(settingsPath(), SETTINGS_FORMAT), null);
    } catch (error) {
      const outcome = 'Until it is fixed or deleted, the default settings are used and changes to them are not kept.';
      return new SettingsFile(defaults, `${messageOf(error)} ${outcome}`);
    }
  }

  /** `current` changes at once; the promise is for the file. */
  async update(change: Partial<StoredSettings>): Promise<void> {
    this.current = { ...this.current, ...change };
    if (this.problem) return;
    await this.queue.run(async () => {
      const folder = userFolder();
      await mkdir(folder, { recursive: true }).catch((error) => Promise.reject(fileError('write', folder, error)));
      const stored = await readDocument(settingsPath(), SETTINGS_FORMAT).catch(() => null);
      const own = this.current;
      const studio = stored ? mergeStudios(this.studioBefore, own.studio, stored.studio) : own.studio;
      await writeDocument(settingsPath(), SETTINGS_FORMAT, { ...own, studio });
      this.studioBefore = own.studio;
    });
  }

  close(): Promise<void> {
    return this.queue.finished();
  }
}
