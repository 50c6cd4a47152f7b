/** Opens and decodes files, away from the audio thread. */
import { MAX_BLOCK_FRAMES } from '../../../../dsp/core/limits.ts';
import { Arena } from '../../../../dsp/kernels/arena.ts';
import type { OpenOptions } from '../../../api/schemas/open-options.ts';
import type { SourceInfo } from '../../../api/schemas/sources.ts';
import { openAudio } from '../../../files/audio/open.ts';
import type { AudioSource } from '../../../files/audio/source.ts';

interface OpenFile {
  readonly source: AudioSource;
  position: number;
  /** Reads take turns, since they share the file's position. */
  lastRead: Promise<unknown>;
}

const files = new Map<number, OpenFile>();
let lastHandle = 0;

async function readFrames(file: OpenFile, position: number, frames: number): Promise<Float32Array[]> {
  const { source } = file;
  const rows = source.layout.speakers.map(() => new Float32Array(frames));
  if (frames === 0) return rows;
  const arena = new Arena();
  try {
    const block = arena.planes(rows.length).rows;
    if (position !== file.position) await source.seek(position);
    let done = 0;
    for (let count = -1; done < frames && count !== 0; done += count) {
      count = await source.read(block, Math.min(MAX_BLOCK_FRAMES, frames - done));
      for (const [channel, row] of rows.entries()) row.set(block[channel].subarray(0, count), done);
    }
    file.position = position + done;
    return rows.map((row) => row.subarray(0, done));
  } finally {
    arena.dispose();
  }
}

export const reader = {
  async open(path: string, options: OpenOptions): Promise<{ handle: number; info: SourceInfo }> {
    const source = await openAudio(path, options);
    files.set(++lastHandle, { source, position: 0, lastRead: Promise.resolve() });
    return { handle: lastHandle, info: source.info };
  },

  read(handle: number, position: number, frames: number): Promise<Float32Array[]> {
    const file = files.get(handle) as OpenFile;
    const result = file.lastRead.then(() => readFrames(file, position, frames));
    file.lastRead = result.catch(() => {});
    return result;
  },

  async close(handle: number): Promise<void> {
    const file = files.get(handle);
    files.delete(handle);
    await file?.lastRead;
    await file?.source.close();
  },
};
