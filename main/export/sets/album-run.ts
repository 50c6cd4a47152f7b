/** Neighbouring tracks of an album that share a format and a chain, processed as one stream so that no join is heard. */
import { dirname } from 'node:path';
import { buildChain, type Chain } from '../../../dsp/core/chain.ts';
import type { Layout } from '../../../dsp/core/layouts.ts';
import { describeSilencedSamples } from '../../../dsp/core/render-buffers.ts';
import { resampledLength } from '../../plan/mix.ts';
import type { OutputPlan } from '../../plan/output.ts';
import type { RenderPlan } from '../../plan/plan.ts';
import { type Blocks, readBlocks, resampled, tapped, throughChain } from '../../render/blocks.ts';
import { designProcessing } from '../../render/design.ts';
import { SourceChecks } from '../../render/source-checks.ts';
import type { RenderJob } from '../job.ts';
import { openInput } from '../planned-job.ts';
import { Spool } from '../spool.ts';

export interface AlbumTrack {
  readonly job: RenderJob;
  /** Of its file, and what reading it showed. Both are known once the run has been rendered. */
  frames: number;
  warnings: readonly string[];
}

export class AlbumRun {
  readonly tracks: AlbumTrack[] = [];
  readonly sampleRate: number;
  readonly layout: Layout;
  private readonly plan: RenderPlan;
  private spool: Spool | null = null;
  /** Of the track that is being read. */
  private checks: SourceChecks | null = null;

  /** The plan is its first track's. */
  constructor(plan: RenderPlan) {
    const { sampleRate, layout } = plan.output as OutputPlan;
    this.plan = plan;
    this.sampleRate = sampleRate;
    this.layout = layout;
  }

  /** Processes the tracks, and keeps the result for `kept`. */
  async *render(): Blocks {
    const { tracks, sampleRate, layout } = this;
    const { options, output } = tracks[0].job;
    const spool = new Spool(dirname(output), layout.speakers.length);
    this.spool = spool;
    const chain = await buildChain(await designProcessing(this.plan.processing));
    try {
      const processed = throughChain(this.joined(chain), chain, options.tail ? chain.tailFrames : 0, (frames) =>
        this.checks?.afterRun(frames),
      );
      const isSameRate = chain.sampleRate === sampleRate;
      let frames = 0;
      yield* tapped(
        isSameRate ? processed : resampled(processed, layout.speakers.length, chain.sampleRate, sampleRate),
        (block) => {
          frames += block.frames;
          return spool.write(block);
        },
      );
      // The decay belongs to the last track.
      tracks[tracks.length - 1].frames += frames - tracks.reduce((sum, track) => sum + track.frames, 0);
    } finally {
      chain.dispose();
    }
  }

  kept(): Blocks {
    return (this.spool as Spool).blocks();
  }

  async dispose(): Promise<void> {
    await this.spool?.dispose();
  }

  private async *joined(chain: Chain): Blocks {
    let sourceFrames = 0;
    const outputFrames = (): number => resampledLength(sourceFrames, chain.sampleRate, this.sampleRate);
    for (const track of this.tracks) {
      const source = await openInput(track.job);
      const checks = new SourceChecks(source, this.plan, chain, track.job.set?.reportPath !== undefined);
      this.checks = checks;
      try {
        const [startFrame, silencedBefore] = [outputFrames(), chain.silencedSampleCount];
        // Automation is on each track's own time.
        chain.locate(0);
        for await (const block of readBlocks(source, chain.input.rows)) {
          sourceFrames += block.frames;
          checks.beforeRun(block);
          yield block;
        }
        const silenced = chain.silencedSampleCount - silencedBefore;
        track.frames = outputFrames() - startFrame;
        track.warnings = [...checks.warnings, ...(silenced > 0 ? [describeSilencedSamples(silenced)] : [])];
      } finally {
        this.checks = null;
        checks.dispose();
        await source.close();
      }
    }
  }
}
