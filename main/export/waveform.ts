import { kernels } from '../../dsp/kernels/runtime.ts';
import type { FileSource, SourceInfo, WaveformChunk } from '../api/schemas/sources.ts';
import { openAudio } from '../files/audio/open.ts';
import { readMarkers } from '../files/tags/read-tags.ts';
import { inspectSource } from './analysis.ts';

/** A power of two keeps a file of any length between half this many columns and this many. */
const MAX_COLUMNS = 16_384;
const MIN_FRAMES_PER_COLUMN = 32;
/** The length to plan for, where only reading to the end can tell. */
const UNKNOWN_LENGTH_S = 600;
const CHUNK_INTERVAL_MS = 100;

const rounded = (level: number): number => Number(level.toPrecision(4));

/** Reads a whole source on this thread. `scan.ts` runs it in a process of its own. */
export async function readWaveform(file: FileSource, onChunk: (chunk: WaveformChunk) => void): Promise<void> {
  const source = await openAudio(file.path, file);
  try {
    const { sampleRate, channels } = source.info;
    const wanted = (source.estimatedFrames ?? UNKNOWN_LENGTH_S * sampleRate) / MAX_COLUMNS;
    const framesPerColumn = Math.max(MIN_FRAMES_PER_COLUMN, 2 ** Math.ceil(Math.log2(wanted)));
    const peaks: number[] = [];
    const rms: number[] = [];
    let column = { frames: 0, peak: 0, energy: 0 };
    let firstColumn = 0;
    let sentAtMs = Date.now();
    const endColumn = (): void => {
      peaks.push(rounded(column.peak));
      rms.push(rounded(Math.min(column.peak, Math.sqrt(column.energy / (column.frames * channels)))));
      column = { frames: 0, peak: 0, energy: 0 };
    };
    const send = (finished: SourceInfo | null): void => {
      const chunk = {
        sourceId: file.id,
        framesPerColumn,
        firstColumn,
        peaks: peaks.splice(0),
        rms: rms.splice(0),
        finished,
      };
      firstColumn += chunk.peaks.length;
      sentAtMs = Date.now();
      onChunk(chunk);
    };
    const info = await inspectSource(source, ({ rows, frames }) => {
      for (let at = 0; at < frames; ) {
        const count = Math.min(frames - at, framesPerColumn - column.frames);
        for (const row of rows) {
          const samples = row.byteOffset + 4 * at;
          column.peak = Math.max(column.peak, kernels.peak(samples, count));
          column.energy += kernels.dot(samples, samples, count);
        }
        at += count;
        column.frames += count;
        if (column.frames === framesPerColumn) endColumn();
      }
      if (peaks.length > 0 && Date.now() - sentAtMs >= CHUNK_INTERVAL_MS) send(null);
    });
    if (column.frames > 0) endColumn();
    send({ ...info, markers: await readMarkers(info) });
  } finally {
    await source.close();
  }
}
