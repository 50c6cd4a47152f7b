/** The files of a mix, unprocessed, as one wide source: placed in time and at the mix's rate. */
import type { AudioSource } from '../files/audio/source.ts';
import type { MixPlan } from '../plan/mix.ts';
import { PlacedStem } from './placed-stem.ts';

export class StemsSideBySide {
  private readonly sources: readonly AudioSource[];
  private readonly stems: readonly PlacedStem[];
  private position = 0;

  /** `sources` are in the plan's order, and close with it. */
  constructor({ stems, format: { sampleRate } }: MixPlan, sources: readonly AudioSource[]) {
    this.sources = sources;
    this.stems = stems.map(
      ({ startFrame }, index) => new PlacedStem(sources[index], { sampleRate, startFrame, chain: null, tailFrames: 0 }),
    );
  }

  async read(rows: readonly Float32Array[], wanted: number): Promise<number> {
    let channel = 0;
    for (const [index, stem] of this.stems.entries()) {
      const count = this.sources[index].layout.speakers.length;
      await stem.read(rows.slice(channel, channel + count), wanted);
      channel += count;
    }
    const endFrame = Math.max(...this.stems.map((stem) => stem.endFrame()));
    const frames = Math.max(0, Math.min(wanted, endFrame - this.position));
    this.position += wanted;
    return frames;
  }

  async seek(frame: number): Promise<void> {
    for (const stem of this.stems) await stem.seek(frame);
    this.position = frame;
  }

  async close(): Promise<void> {
    for (const stem of this.stems) await stem.dispose();
    for (const source of this.sources) await source.close();
  }
}
