/** The output files of one job, which are committed together or not at all. */
import { rmSync } from 'node:fs';
import { usualLayout } from '../../dsp/core/layout-text.ts';
import { inOrder } from '../files/audio/channel-order.ts';
import {
  type AudioWriter,
  loadWriter,
  pcmFormatOf,
  type StartWriter,
  type WriterSetup,
} from '../files/audio/writer.ts';
import { fileError } from '../files/io/file-errors.ts';
import { retryWhileHeld } from '../files/io/held-files.ts';
import { KeptElsewhereError, OutputFile } from '../files/io/output-file.ts';
import type { Tags } from '../files/tags/tags.ts';
import type { OutputPlan } from '../plan/output.ts';
import type { Block } from '../render/blocks.ts';
import type { Programme } from '../render/programme.ts';
import type { OutputPaths } from './output-paths.ts';

interface AudioOutput {
  readonly file: OutputFile;
  readonly writer: AudioWriter;
  /** For each of the file's channels, its place in the layout. */
  readonly places: readonly number[];
}

export class Deliverables {
  /** What a video could not keep of its source. */
  readonly warnings = new Set<string>();
  private readonly plan: OutputPlan;
  private readonly paths: OutputPaths;
  private readonly tags: Tags;
  private readonly files = new Set<OutputFile>();
  private outputs: AudioOutput[] = [];

  constructor(plan: OutputPlan, paths: OutputPaths, tags: Tags) {
    this.tags = tags;
    this.plan = plan;
    this.paths = paths;
  }

  add(path: string): OutputFile {
    const file = new OutputFile(path);
    this.files.add(file);
    return file;
  }

  async startAudio(programme: Programme, expectedFrames: number | null): Promise<void> {
    const { options, format, layout, sampleRate } = this.plan;
    const { metadata } = programme;
    const startWriter = await this.writerFor(programme);
    const shared = { pcm: pcmFormatOf(format, options.depth), sampleRate, expectedFrames };
    const { order } = inOrder(options.order, layout);
    for (const [index, path] of this.paths.audio.entries()) {
      const places = options.split ? [index] : order;
      const trackNames = places.map((place) => metadata.trackNames?.[place] || layout.speakers[place].name);
      const setup: WriterSetup = {
        ...shared,
        ...(options.split ? { layout: usualLayout(1) } : { layout, order, surrounds: options.surrounds }),
        metadata: { ...metadata, trackNames, tags: this.tags },
        ditherStream: index,
      };
      const file = this.add(path);
      this.outputs.push({ file, places, writer: await startWriter(file, setup) });
    }
  }

  async write({ rows, frames }: Block): Promise<void> {
    for (const { writer, places } of this.outputs) {
      await writer.write(
        places.map((place) => rows[place]),
        frames,
      );
    }
  }

  async finishAudio(): Promise<void> {
    for (const { writer } of this.outputs) await writer.finish();
  }

  /** Throws away the audio written so far. */
  async dropAudio(): Promise<void> {
    for (const { file, writer } of this.outputs.splice(0)) {
      await writer.dispose();
      file.discard();
      this.files.delete(file);
    }
  }

  /** Synchronous, so no cancel or signal comes between two renames. */
  commit(): void {
    for (const file of this.files) file.close();
    const kept: string[] = [];
    for (const file of this.files) {
      try {
        file.commit(this.plan.options.force);
      } catch (error) {
        // The other files are finished too, and must not be discarded for this one.
        if (!(error instanceof KeptElsewhereError)) throw error;
        kept.push(error.message);
      }
    }
    if (kept.length > 0) throw new KeptElsewhereError(kept.join(' '));
    for (const path of this.paths.superseded) {
      try {
        retryWhileHeld(() => rmSync(path, { force: true }));
      } catch (error) {
        throw fileError('write', path, error);
      }
    }
  }

  /** Removes whatever was not committed. */
  async dispose(): Promise<void> {
    await this.dropAudio();
    for (const file of this.files) file.discard();
  }

  private async writerFor(programme: Programme): Promise<StartWriter> {
    const { format, options } = this.plan;
    if (format.writes.isVideo) return this.videoWriter(programme);
    if (options.adm === 'none' || programme.metadata.adm) return loadWriter(format);
    return (await import('../files/adm/writer.ts')).admWriter(options.adm);
  }

  private async videoWriter({ source, startFrame }: Programme): Promise<StartWriter> {
    const { startVideoWriter } = await import('../files/formats/video/writer.ts');
    const { format, codec, replaceAudio: replacesAudio, stripTags: stripsTags } = this.plan.options;
    const { pictureSource = source.info, info } = source;
    if (startFrame > 0) {
      const leadS = (startFrame / info.sampleRate).toFixed(3);
      this.warnings.add(`The mix starts ${leadS} s before "${pictureSource.name}"; the video leaves that part out.`);
    }
    const request = {
      source: pictureSource,
      container: format,
      codec,
      replacesAudio,
      stripsTags,
      warnings: this.warnings,
    };
    return (file, setup): Promise<AudioWriter> => startVideoWriter(file, setup, request);
  }
}
