/** Files are written under a temporary name and renamed when complete, so a failure never leaves a partial file. */
import {
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  fstatSync,
  fsyncSync,
  linkSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join, parse } from 'node:path';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { DirectWriter, PAGE_BYTES } from './direct-writer.ts';
import { EarlyFlush } from './early-flush.ts';
import { fileError } from './file-errors.ts';
import { retryWhileHeld } from './held-files.ts';
import { writeFully } from './transfer.ts';

export class OutputExistsError extends PeriphonError {
  override name = 'OutputExistsError';

  constructor(path: string) {
    super(`"${path}" exists already; choose another name, or replace it with --force.`);
  }
}

/** The file is whole, but could not take its name. The message says where it is. */
export class KeptElsewhereError extends PeriphonError {
  override name = 'KeptElsewhereError';
}

/** A file of this name beside a temporary one keeps `sweepFolder` from removing it. */
const keepMarkOf = (temporary: string): string => `${temporary}.keep`;
/** From file systems that have nothing to flush, or no way to. */
const NO_FLUSH_CODES = ['EINVAL', 'ENOTSUP', 'ENOSYS'];

/** A folder may be shared, and only this machine can tell whether its own processes are alive. */
const TEMPORARY_PREFIX = `.periphon-${hostname().replace(/\W/g, '').slice(0, 24)}-`;
const unfinished = new Set<OutputFile>();
let temporaryCount = 0;

/** Follows links. `undefined` for whatever cannot be reached. */
export function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The same for every name and link of one regular file. `-` is the file behind `descriptor`, if there is one. */
export function inodeOf(path: string, descriptor: 0 | 1): string | null {
  try {
    const status = path === '-' ? fstatSync(descriptor, { bigint: true }) : statSync(path, { bigint: true });
    if (!status.isFile()) return null;
    return status.ino === 0n ? realpathSync(path) : `${status.dev}:${status.ino}`;
  } catch {
    return null;
  }
}

/** Standard output, a named pipe or a device: it is written in place, once, from start to end. */
export function isStream(path: string): boolean {
  const status = statusOf(path);
  return path === '-' || (status !== undefined && !status.isFile() && !status.isDirectory());
}

export function temporaryPath(folder: string): string {
  return join(folder, `${TEMPORARY_PREFIX}${process.pid}-${Date.now().toString(36)}${temporaryCount++}.part`);
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** Removes the temporary files of exports that were killed outright. */
export function sweepFolder(folder: string): void {
  try {
    for (const name of readdirSync(folder)) {
      const pid = name.startsWith(TEMPORARY_PREFIX) && /-(\d+)-\w+\.part$/.exec(name)?.[1];
      const path = join(folder, name);
      if (pid && !isAlive(Number(pid)) && !existsSync(keepMarkOf(path))) rmSync(path, { force: true });
    }
  } catch {
    // A folder that cannot be cleaned up may still be writable.
  }
}

/** For a process that is about to exit. */
export function discardUnfinishedFiles(): void {
  for (const file of unfinished) file.discard();
}

export class OutputFile {
  readonly path: string;
  readonly isStream: boolean;
  /** Where it is written until it is committed. A stream has none. */
  readonly temporary: string | null;
  /** Stops another program that is writing the temporary file. */
  onDiscard?: () => unknown;
  private readonly destination: string;
  private readonly earlyFlush: EarlyFlush | null;
  private descriptor: number | null = null;
  private direct: DirectWriter | null = null;
  private length = 0;

  constructor(path: string) {
    this.path = path;
    this.isStream = isStream(path);
    try {
      const existing = this.isStream ? undefined : statusOf(path);
      this.destination = existing ? realpathSync(path) : path;
      this.temporary = this.isStream ? null : temporaryPath(dirname(this.destination));
      if (this.temporary) this.descriptor = openSync(this.temporary, 'wx', existing && existing.mode & 0o777);
      else if (path !== '-') this.descriptor = openSync(path, 'w');
    } catch (error) {
      throw fileError('write', path, error);
    }
    // On Windows, a file that is still open cannot always be renamed or removed.
    this.earlyFlush = this.temporary && process.platform !== 'win32' ? new EarlyFlush(this.temporary) : null;
    unfinished.add(this);
  }

  get lengthBytes(): number {
    return this.length;
  }

  append(bytes: Uint8Array): Promise<void> {
    const position = this.length;
    this.length += bytes.length;
    this.earlyFlush?.reach(position);
    if (this.path !== '-') return this.write(bytes, this.isStream ? null : position);
    return new Promise((resolve, reject) => {
      process.stdout.write(bytes, (error) => (error ? reject(fileError('write', '-', error)) : resolve()));
    });
  }

  /** As `append`, for bytes whose pages in memory line up with the file's. The next call must wait for this one. */
  async appendPages(bytes: Uint8Array): Promise<void> {
    const isWholePages = bytes.length > 0 && this.length % PAGE_BYTES === 0 && bytes.length % PAGE_BYTES === 0;
    let count = 0;
    if (isWholePages && this.temporary && this.descriptor !== null) {
      this.direct ??= new DirectWriter(this.temporary);
      count = await this.direct.write(bytes, this.length);
      this.length += count;
    }
    if (count < bytes.length) await this.append(bytes.subarray(count));
  }

  /** A stream keeps the header that it began with. */
  async rewriteStart(header: Uint8Array): Promise<void> {
    if (!this.isStream) await this.write(header, 0);
  }

  /** Flushes first, or a power cut after the rename could leave an empty file. Some disks report that they are full only now. */
  close(): void {
    try {
      if (this.temporary && this.descriptor !== null) fsyncSync(this.descriptor);
    } catch (error) {
      if (!NO_FLUSH_CODES.includes((error as NodeJS.ErrnoException).code ?? ''))
        throw fileError('write', this.path, error);
    }
    try {
      this.release();
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }

  /** Renames the closed file to its final name. */
  commit(replace: boolean): void {
    const { temporary, destination } = this;
    if (temporary && (replace || !this.claimName(temporary))) {
      try {
        retryWhileHeld(() => renameSync(temporary, destination));
      } catch (error) {
        if (!existsSync(temporary)) throw fileError('write', this.path, error);
        const { code } = error as NodeJS.ErrnoException;
        throw new KeptElsewhereError(
          `Cannot write "${this.path}" (${code}): another program may have it open. The finished file is "${this.keepElsewhere(temporary)}"; close that program, and rename it.`,
        );
      }
    }
    this.discard();
  }

  /** Harmless after `commit`. */
  discard(): void {
    if (!unfinished.delete(this)) return;
    this.onDiscard?.();
    try {
      this.release();
    } catch {
      // Its contents are not wanted.
    }
    try {
      if (this.temporary) rmSync(this.temporary, { force: true });
    } catch {
      // Another program holds it. A later export sweeps it away.
    }
  }

  private release(): void {
    const { descriptor } = this;
    this.descriptor = null;
    this.direct?.close();
    if (descriptor !== null) closeSync(descriptor);
  }

  /** Moves the finished file to a free name such as `mix (2).wav`, and returns where it is. */
  private keepElsewhere(temporary: string): string {
    const { dir, name, ext } = parse(this.destination);
    const numbered = (count: number): string => join(dir, `${name} (${count})${ext}`);
    let count = 2;
    while (existsSync(numbered(count))) count++;
    // If it is the new file that is held, it can usually still be read.
    const copy = (from: string, to: string): void => copyFileSync(from, to, constants.COPYFILE_EXCL);
    for (const move of [renameSync, copy]) {
      try {
        move(temporary, numbered(count));
        this.discard();
        return numbered(count);
      } catch {
        // The next way is tried.
      }
    }
    unfinished.delete(this);
    try {
      writeFileSync(keepMarkOf(temporary), '');
    } catch {
      // A folder that refuses this will refuse the sweep too.
    }
    return temporary;
  }

  /** Unlike a rename, a link fails if someone took the name meanwhile. Returns false on a disk without links. */
  private claimName(temporary: string): boolean {
    try {
      linkSync(temporary, this.destination);
      return true;
    } catch {
      if (statusOf(this.destination)) throw new OutputExistsError(this.path);
      return false;
    }
  }

  private async write(bytes: Uint8Array, position: number | null): Promise<void> {
    try {
      await writeFully(this.descriptor as number, bytes, position);
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }
}
