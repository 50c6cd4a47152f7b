/**
 * Writes whole pages from memory straight to a local disk, on Linux. An export is flushed before it ends anyway, so the
 * system's cache would only add a copy, and push other files out of memory.
 */
import { closeSync, constants, openSync, statfsSync, write } from 'node:fs';

/** The position, the length and the address of a direct write are multiples of this. */
export const PAGE_BYTES = 4096;
/** ext4, XFS, and the overlay that containers put on them. Others may be on a network, or be slow without the cache. */
const FILE_SYSTEM_TYPES = [0xef53, 0x58465342, 0x794c7630];

export class DirectWriter {
  private descriptor: number | null = null;

  constructor(path: string) {
    try {
      if (process.platform === 'linux' && FILE_SYSTEM_TYPES.includes(statfsSync(path).type))
        this.descriptor = openSync(path, constants.O_WRONLY | constants.O_DIRECT);
    } catch {
      // The file is written in the usual way.
    }
  }

  /** Returns how many bytes it wrote. It never fails: the usual write of the rest reports a full or a broken disk. */
  write(pages: Uint8Array, position: number): Promise<number> {
    return new Promise((resolve) => {
      if (this.descriptor === null) return resolve(0);
      write(this.descriptor, pages, 0, pages.length, position, (error, count) => {
        if (error) this.close();
        resolve(error ? 0 : count);
      });
    });
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = null;
    try {
      if (descriptor !== null) closeSync(descriptor);
    } catch {
      // Closing the file's own descriptor reports the same.
    }
  }
}
