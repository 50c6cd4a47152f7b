/** The active file's waveform, which grows while the file is scanned. Subscribe outside React. */
import { createStore } from 'zustand';
import type { FileSource, WaveformChunk } from '../../main/api/schemas/sources.ts';
import { call, listen } from '../client/client.ts';
import { notify } from './notices.ts';
import { sourceKey, useInspections } from './source-info.ts';

export interface Waveform {
  readonly source: FileSource | null;
  /** The versions of the files that were scanned. */
  readonly filesKey: string;
  readonly framesPerColumn: number;
  /** Filled in place. */
  readonly peaks: number[];
  readonly rms: number[];
  readonly highestPeak: number;
}

const empty = (source: FileSource | null, filesKey = ''): Waveform => ({
  source,
  filesKey,
  framesPerColumn: 1,
  peaks: [],
  rms: [],
  highestPeak: 0,
});

export const waveform = createStore<Waveform>(() => empty(null));

export function scanWaveform(source: FileSource | null, filesKey = ''): void {
  waveform.setState(empty(source, filesKey));
  // The list of sources shows why a file cannot be read.
  if (source) call('sources.scan', { source }).catch(() => {});
}

function takeChunk(chunk: WaveformChunk): void {
  const { source, peaks, rms, highestPeak } = waveform.getState();
  if (source?.id !== chunk.sourceId || chunk.firstColumn > peaks.length) return;
  peaks.length = chunk.firstColumn;
  rms.length = chunk.firstColumn;
  for (const peak of chunk.peaks) peaks.push(peak);
  for (const level of chunk.rms) rms.push(level);
  waveform.setState({
    framesPerColumn: chunk.framesPerColumn,
    highestPeak: chunk.peaks.reduce((highest, peak) => Math.max(highest, peak), highestPeak),
  });
  if (chunk.finished) useInspections.setState({ [sourceKey(source)]: { info: chunk.finished, error: null } });
}

listen('waveform', takeChunk);
listen(
  'scanFailed',
  ({ sourceId, message }) => waveform.getState().source?.id === sourceId && notify(message, 'problem'),
);
