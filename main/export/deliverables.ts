/** The files of one job, which appear together or not at all. */
import { resolve } from 'node:path';
import { PeriphonError, UsageError } from '../../dsp/core/errors.ts';
import { usualLayout } from '../../dsp/core/layout-text.ts';
import { channelNames, type Layout } from '../../dsp/core/layouts.ts';
import { inFilmOrder, inWavOrder } from '../files/audio/channel-order.ts';
import { fileIdentity, OutputExistsError, OutputFile, statusOf } from '../files/audio/output-file.ts';
import { type AudioWriter, pcmFormatOf, startWriter, type WriterSetup } from '../files/audio/writer.ts';
import { fileError } from '../files/file-errors.ts';
import type { Block } from './blocks.ts';
import type { RenderJob } from './job.ts';
import { labelledPath } from './plan.ts';
import type { Programme } from './programme.ts';

function audioPaths({ output, options }: RenderJob, layout: Layout): string[] {
  return options.split ? channelNames(layout).map((name) => labelledPath(output, name)) : [output];
}

export function deliverablePaths(job: RenderJob, layout: Layout): string[] {
  return [...audioPaths(job, layout), ...[job.cuesPath, job.reportPath].filter((path) => path !== null)];
}

/** Refuses what would lose data, before any work. Returns whether a resumed job's files are all there already. */
export function checkDeliverables(job: RenderJob, paths: readonly string[]): boolean {
  const identities = paths.map((path) => fileIdentity(path, 1));
  const places = paths.map((path, index) => identities[index] ?? resolve(path));
  for (const [index, path] of paths.entries()) {
    if (job.inputIdentities.includes(identities[index] ?? '')) {
      throw new PeriphonError(`"${path}" is an input, which is never overwritten; choose another output.`);
    }
    if (places.indexOf(places[index]) < index) {
      throw new UsageError(`Two of the export's files would both be "${path}"; give each its own name.`);
    }
    if (path !== '-' && statusOf(path)?.isDirectory()) throw fileError('write', path, { code: 'EISDIR' });
  }
  const existing = paths.filter((path, index) => path !== '-' && identities[index] !== null);
  if (job.options.resume && existing.length === paths.length) return true;
  if (existing.length > 0 && !job.options.force) throw new OutputExistsError(existing[0]);
  return false;
}

interface Track {
  readonly file: OutputFile;
  readonly writer: AudioWriter;
  /** For each of the file's channels, its place in the layout. */
  readonly places: readonly number[];
}

export class Deliverables {
  private readonly job: RenderJob;
  private readonly files = new Set<OutputFile>();
  private tracks: Track[] = [];

  constructor(job: RenderJob) {
    this.job = job;
  }

  add(path: string): OutputFile {
    const file = new OutputFile(path);
    this.files.add(file);
    return file;
  }

  async startAudio(programme: Programme, expectedFrames: number | null): Promise<void> {
    const { options } = this.job;
    const { layout, sampleRate, metadata } = programme;
    const shared = {
      format: options.format,
      pcm: pcmFormatOf(options.format, options.depth),
      sampleRate,
      expectedFrames,
    };
    const { order } = options.order === 'film' ? inFilmOrder(layout) : inWavOrder(layout);
    for (const [index, path] of audioPaths(this.job, layout).entries()) {
      const places = options.split ? [index] : order;
      const trackNames = places.map((place) => metadata.trackNames?.[place] || layout.speakers[place].name);
      const setup: WriterSetup = {
        ...shared,
        ...(options.split ? { layout: usualLayout(1) } : { layout, order }),
        metadata: { ...metadata, trackNames },
        ditherStream: index,
      };
      const file = this.add(path);
      this.tracks.push({ file, places, writer: await startWriter(file, setup) });
    }
  }

  async write({ rows, frames }: Block): Promise<void> {
    for (const { writer, places } of this.tracks) {
      await writer.write(
        places.map((place) => rows[place]),
        frames,
      );
    }
  }

  async finishAudio(): Promise<void> {
    for (const { writer } of this.tracks) await writer.finish();
  }

  /** Throws away the audio written so far. */
  async dropAudio(): Promise<void> {
    for (const { file, writer } of this.tracks.splice(0)) {
      await writer.dispose();
      file.discard();
      this.files.delete(file);
    }
  }

  /** It never yields, so no cancel or signal comes between two renames. */
  commit(): void {
    for (const file of this.files) file.close();
    for (const file of this.files) file.commit(this.job.options.force);
  }

  /** Removes whatever was not committed. */
  async dispose(): Promise<void> {
    await this.dropAudio();
    for (const file of this.files) file.discard();
  }
}
