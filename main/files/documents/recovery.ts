/** Unsaved work, stored for recovery after a crash. Each process has its own file, named by its process id. */
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { uptime } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../../dsp/core/errors.ts';
import type { Project } from '../../api/schemas/project.ts';
import { userFolder } from '../../locations.ts';
import { fileError } from '../io/file-errors.ts';
import { renameWhenFree } from '../io/held-files.ts';
import { SerialQueue } from '../io/serial-queue.ts';
import { readDocument, writeDocument } from './document.ts';
import { RECOVERY_FORMAT } from './formats.ts';

export interface UnsavedWork {
  readonly path: string | null;
  readonly project: Project;
}

/** Process ids are reused after a reboot, so a file from before it has no owner. */
function isHeldByAnotherRun(pid: number, writtenAtMs: number): boolean {
  if (pid === process.pid || writtenAtMs < Date.now() - uptime() * 1000) return false;
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

async function readWork(path: string): Promise<UnsavedWork> {
  const { projectPath, ...project } = await readDocument(path, RECOVERY_FORMAT);
  return { path: projectPath, project };
}

export class Recovery {
  private readonly folder = join(userFolder(), 'recovery');
  private readonly ownPath = join(this.folder, `${process.pid}.json`);
  private readonly queue = new SerialQueue();

  /** This run's file first, for a window that was reloaded, and then the newest. */
  private async unclaimedPaths(): Promise<string[]> {
    const files: { path: string; order: number }[] = [];
    for (const name of await readdir(this.folder).catch(() => [])) {
      const path = join(this.folder, name);
      const status = /^\d+\.json$/.test(name) && (await stat(path).catch(() => null));
      if (!status || isHeldByAnotherRun(Number.parseInt(name, 10), status.mtimeMs)) continue;
      files.push({ path, order: path === this.ownPath ? Number.MAX_VALUE : status.mtimeMs });
    }
    return files.sort((a, b) => b.order - a.order).map((file) => file.path);
  }

  /**
   * Takes over the work that an earlier run left, if any. It stays on disk until `keep` replaces or drops it, so
   * only a page that will offer it to the user may claim it.
   */
  claim(warn: (message: string) => void): Promise<UnsavedWork | null> {
    return this.queue.run(async () => {
      for (const path of await this.unclaimedPaths()) {
        try {
          const work = await readWork(path);
          await renameWhenFree(path, this.ownPath);
          return work;
        } catch (error) {
          warn(`Unsaved work could not be recovered. ${messageOf(error)}`);
        }
      }
      return null;
    });
  }

  /** What this run has kept or claimed already. Other runs' files are left alone. */
  readOwn(): Promise<UnsavedWork | null> {
    return this.queue.run(() => readWork(this.ownPath).catch(() => null));
  }

  keep(work: UnsavedWork | null): Promise<void> {
    return this.queue.run(async () => {
      try {
        if (!work) return await rm(this.ownPath, { force: true });
        await mkdir(this.folder, { recursive: true });
        await writeDocument(this.ownPath, RECOVERY_FORMAT, { projectPath: work.path, ...work.project });
      } catch (error) {
        throw fileError('write', this.ownPath, error);
      }
    });
  }

  close(): Promise<void> {
    return this.queue.finished();
  }
}
