import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { ChainDesign, ChainLink } from '../../../dsp/core/chain.ts';
import { Handover } from '../../../dsp/core/handover.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { transferSynchronously } from '../../files/io/transfer.ts';
import { entryPath } from '../../locations.ts';
import type { Block, Blocks } from '../blocks.ts';
import { type Batch, buffersOf } from './messages.ts';

/** Large enough that messages cost little, and small enough that the batches stay in the processor's cache. */
const BATCH_SAMPLES = 16 * MAX_BLOCK_FRAMES;
const BATCHES_AHEAD = 6;

/** The main thread's end of a thread that works ahead on one stage. The samples are the same as without it. */
export class StageThread {
  private readonly worker: Worker;
  /** An error in the thread is thrown by `next`. */
  private readonly replies: AsyncIterator<Batch[]>;

  constructor(type: string) {
    this.worker = new Worker(entryPath('stage-thread'), { workerData: type, execArgv: [] });
    this.replies = on(this.worker, 'message');
  }

  /** `position` is the stage's place in the design. */
  build(design: ChainDesign, position: number): void {
    const stage = design.stages[position];
    this.worker.postMessage({ ...design, input: stage.input, output: stage.output, stages: [stage] });
  }

  /** The blocks come in the link's input, and leave in its output. `fillsCores` means that no core is left for file access. */
  async *run(blocks: Blocks, { stage, input, output }: ChainLink, fillsCores: boolean): Blocks {
    const source = blocks[Symbol.asyncIterator]();
    const [audio, results] = [new Handover(), new Handover()];
    stage.split?.('synthesis', results);
    let aheadCount = 0;
    if (fillsCores) transferSynchronously();
    try {
      while (aheadCount < BATCHES_AHEAD && (await this.send(source, new ArrayBuffer(0), new ArrayBuffer(0))))
        aheadCount++;
      while (aheadCount > 0) {
        const [batch]: Batch[] = (await this.replies.next()).value;
        audio.open(batch.input);
        results.open(batch.results);
        for (const frames of batch.blockFrames) {
          if (stage.split) {
            audio.takeBlock(input.rows, frames);
            stage.process(input, output, frames);
          } else results.takeBlock(output.rows, frames);
          yield { rows: output.rows, frames };
        }
        if (!(await this.send(source, batch.input, batch.results))) aheadCount--;
      }
    } finally {
      if (fillsCores) transferSynchronously(false);
      await source.return?.();
      this.stop();
    }
  }

  stop(): void {
    void this.worker.terminate();
  }

  /** Fills a batch and sends it. Returns false at the end of the source. */
  private async send(source: AsyncIterator<Block>, input: ArrayBuffer, results: ArrayBuffer): Promise<boolean> {
    const audio = new Handover();
    const blockFrames = [];
    audio.open(input);
    for (let samples = 0; samples < BATCH_SAMPLES; ) {
      const { done, value: block } = await source.next();
      if (done) break;
      audio.putBlock(block.rows, block.frames);
      blockFrames.push(block.frames);
      samples += block.rows.length * block.frames;
    }
    if (blockFrames.length === 0) return false;
    const batch = { blockFrames, input: audio.buffer, results };
    this.worker.postMessage(batch, buffersOf(batch));
    return true;
  }
}
