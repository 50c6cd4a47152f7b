import type { FileSource, WaveformChunk } from '../api/schemas/sources.ts';
import { Worker } from './worker.ts';

/** Reads a source's waveform in another process. If it cannot be read, the chunks stop and `onError` says why. */
export function scanWaveform(
  source: FileSource,
  onChunk: (chunk: WaveformChunk) => void,
  onError?: (message: string) => void,
): { cancel(): void } {
  const worker = new Worker('low');
  let isCancelled = false;
  void worker
    .perform({ kind: 'scan', source }, (update) => {
      if (update.kind === 'waveform' && !isCancelled) onChunk(update.chunk);
    })
    .then((outcome) => {
      if (outcome.kind === 'failed' && !isCancelled) onError?.(outcome.message);
      return worker.stop();
    });
  return {
    cancel(): void {
      isCancelled = true;
      void worker.stop();
    },
  };
}
