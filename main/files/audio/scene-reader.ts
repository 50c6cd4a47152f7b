/** Reads a source's tracks through the renderer. The speakers line up with the tracks to the sample, after a seek too. */
import type { Layout } from '../../../dsp/core/layouts.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { describeSilencedSamples } from '../../../dsp/core/render-buffers.ts';
import { scrub } from '../../../dsp/core/scrub.ts';
import type { SceneItem } from '../../../dsp/immersive/scene.ts';
import { SceneRenderer } from '../../../dsp/immersive/scene-renderer.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { kernels } from '../../../dsp/kernels/runtime.ts';
import type { AudioFile } from './open.ts';

export class SceneReader {
  private readonly source: AudioFile;
  private readonly arena = new Arena();
  private readonly renderer: SceneRenderer;
  private readonly tracks: readonly Float32Array[];
  /** Frames of the renderer's output that come before the place being read. */
  private unwanted: number;
  /** Frames read from the source whose speakers have not been given out. */
  private owed = 0;
  private silencedCount = 0;

  constructor(source: AudioFile, items: readonly SceneItem[], layout: Layout) {
    this.source = source;
    try {
      this.renderer = new SceneRenderer(this.arena, items, layout, source.info.sampleRate);
      this.tracks = this.arena.planes(source.info.channels).rows;
    } catch (error) {
      this.dispose();
      throw error;
    }
    this.unwanted = this.renderer.latencyFrames;
  }

  get warnings(): string[] {
    return this.silencedCount > 0 ? [describeSilencedSamples(this.silencedCount)] : [];
  }

  async read(rows: readonly Float32Array[], frames: number): Promise<number> {
    while (this.unwanted > 0) {
      const count = Math.min(this.unwanted, MAX_BLOCK_FRAMES);
      await this.render(count);
      this.unwanted -= count;
    }
    await this.render(frames);
    const count = Math.max(0, Math.min(frames, this.owed));
    this.owed -= count;
    for (const [speaker, row] of this.renderer.output.entries())
      kernels.copySamples(row.byteOffset, rows[speaker].byteOffset, count);
    return count;
  }

  async seek(frame: number): Promise<void> {
    const target = Math.max(0, Math.min(Math.round(frame), this.source.info.frames ?? Number.POSITIVE_INFINITY));
    const history = Math.min(target, this.renderer.historyFrames);
    await this.source.seek(target - history);
    this.renderer.reset(target - history);
    this.unwanted = history + this.renderer.latencyFrames;
    this.owed = -history;
  }

  dispose(): void {
    this.arena.dispose();
  }

  /** Past the source's end, silence pushes the last of the speakers out. */
  private async render(frames: number): Promise<void> {
    const { source, tracks } = this;
    const count = await source.read(tracks, frames);
    this.owed += count;
    if (!source.isInteger) this.silencedCount += scrub(tracks, count);
    if (count < frames) for (const row of tracks) row.fill(0, count, frames);
    this.renderer.process(tracks, frames);
  }
}
