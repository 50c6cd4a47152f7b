/** The messages to and from a worker process. */
import type { ExportResult } from '../api/schemas/export.ts';
import type { FileSource, WaveformChunk } from '../api/schemas/sources.ts';
import type { RenderJob } from './job.ts';

export type WorkerTask =
  | { readonly kind: 'render'; readonly jobs: readonly RenderJob[]; readonly fillsCores?: boolean }
  | { readonly kind: 'scan'; readonly source: FileSource };

export type WorkerRequest = WorkerTask | { readonly kind: 'stop' };

export type WorkerUpdate =
  | { readonly kind: 'progress'; readonly fraction: number }
  | { readonly kind: 'waveform'; readonly chunk: WaveformChunk };

export type WorkerOutcome =
  | { readonly kind: 'done'; readonly results: readonly ExportResult[] }
  | { readonly kind: 'failed'; readonly message: string; readonly outputExists: boolean };
