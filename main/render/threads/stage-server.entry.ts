/** The work of a thread that runs one stage, or its analysis, ahead of the render. */
import { on } from 'node:events';
import type { MessagePort } from 'node:worker_threads';
import { buildChain, type ChainDesign } from '../../../dsp/core/chain.ts';
import { Handover } from '../../../dsp/core/handover.ts';
import { findStage } from '../../../dsp/core/plan.ts';
import { type Batch, buffersOf } from './messages.ts';

export async function serve(port: MessagePort, type: string): Promise<void> {
  const messages = on(port, 'message');
  // The code loads while the main thread is still designing.
  await findStage(type).load();
  const design: ChainDesign = (await messages.next()).value[0];
  const [{ stage, input, output }] = (await buildChain(design)).links;
  const [audio, results] = [new Handover(), new Handover()];
  stage.split?.('analysis', results);
  for await (const [batch] of messages as AsyncIterable<[Batch]>) {
    audio.open(batch.input);
    results.open(batch.results);
    for (const frames of batch.blockFrames) {
      audio.takeBlock(input.rows, frames);
      stage.process(input, output, frames);
      if (!stage.split) results.putBlock(output.rows, frames);
    }
    const done = { ...batch, results: results.buffer };
    port.postMessage(done, buffersOf(done));
  }
}
