/** Opens and decodes files, away from the audio thread. */
import { messageOf, PeriphonError } from '../../../../dsp/core/errors.ts';
import { MAX_BLOCK_FRAMES } from '../../../../dsp/core/limits.ts';
import { Arena } from '../../../../dsp/kernels/arena.ts';
import type { OpenOptions } from '../../../api/schemas/open-options.ts';
import type { FileSource, SourceInfo } from '../../../api/schemas/sources.ts';
import { openAudio } from '../../../files/audio/open.ts';
import type { AudioSource } from '../../../files/audio/source.ts';
import { planMix, stemSettingsOf } from '../../../plan/mix.ts';
import { type Track, trackOf } from '../../../plan/plan.ts';
import { StemsSideBySide } from '../../../render/stems-side-by-side.ts';

interface OpenFile {
  readonly source: Pick<AudioSource, 'read' | 'seek' | 'close'>;
  readonly channelCount: number;
  position: number;
  /** Reads take turns, since they share the file's position. */
  lastRead: Promise<unknown>;
}

const files = new Map<number, OpenFile>();
let lastHandle = 0;

async function readFrames(file: OpenFile, position: number, frames: number): Promise<Float32Array[]> {
  const { source } = file;
  const rows = Array.from({ length: file.channelCount }, () => new Float32Array(frames));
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

function keep(source: OpenFile['source'], channelCount: number): number {
  files.set(++lastHandle, { source, channelCount, position: 0, lastRead: Promise.resolve() });
  return lastHandle;
}

export const reader = {
  async open(path: string, options: OpenOptions): Promise<{ handle: number; info: SourceInfo }> {
    const source = await openAudio(path, options);
    return { handle: keep(source, source.info.channels), info: source.info };
  },

  /** The stems that open are read side by side. In place of each of the others comes the reason. */
  async openMix(stems: readonly FileSource[]): Promise<{ handle: number; infos: (SourceInfo | { error: string })[] }> {
    const sources: AudioSource[] = [];
    const tracks: Track[] = [];
    const infos = [];
    for (const [index, stem] of stemSettingsOf(stems).entries()) {
      try {
        const source = await openAudio(stems[index].path, stems[index]);
        sources.push(source);
        tracks.push({ ...trackOf(source.info), stem });
        infos.push(source.info);
      } catch (error) {
        infos.push({ error: messageOf(error) });
      }
    }
    if (sources.length === 0) throw new PeriphonError((infos[0] as { error: string }).error);
    const channelCount = sources.reduce((sum, { info }) => sum + info.channels, 0);
    return { handle: keep(new StemsSideBySide(planMix(tracks, []), sources), channelCount), infos };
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
