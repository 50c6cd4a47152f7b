/** One long render on several cores: the chain's costly stages work ahead, each on a thread of its own. */
import { isAutomated } from '../../../dsp/core/automation.ts';
import type { Chain, ChainDesign, ChainLink } from '../../../dsp/core/chain.ts';
import { abilitiesOf, type ChainPlan } from '../../../dsp/core/plan.ts';
import { type Blocks, intoChain, outOfChain } from '../blocks.ts';
import { StageThread } from './stage-thread.ts';

/** Each takes about 30 MB. */
const MAX_THREADS = 3;

async function* through(blocks: Blocks, { stage, input, output }: ChainLink): Blocks {
  for await (const { frames } of blocks) {
    stage.process(input, output, frames);
    yield { rows: output.rows, frames };
  }
}

export class Pipeline {
  /** By the stage's place among the active ones. */
  private readonly threads = new Map<number, StageThread>();
  private readonly fillsCores: boolean;

  /** Starts the threads, so that they are ready when the design is. */
  constructor(plan: ChainPlan, spareCoreCount: number) {
    const stages = plan.stages.filter(({ active }) => active);
    const lastCostly = stages.findLast((stage) => abilitiesOf(stage).isCostly);
    for (const [position, stage] of stages.entries()) {
      const { isCostly, splits, foldDownGains } = abilitiesOf(stage);
      // The check for cancellation reads a fold-down's rows at the end of each block, so nothing after it may lag.
      if (foldDownGains || this.threads.size === Math.min(MAX_THREADS, spareCoreCount)) break;
      // The main thread keeps a share of the work: the last costly stage, or its synthesis.
      if (isCostly && (splits || stage !== lastCostly) && !isAutomated(stage))
        this.threads.set(position, new StageThread(stage.type));
    }
    this.fillsCores = spareCoreCount > 0 && this.threads.size === spareCoreCount;
  }

  build(design: ChainDesign): void {
    for (const [position, thread] of this.threads) thread.build(design, position);
  }

  /** As `throughChain`, once. `afterRun` sees the rows of the stages after the last thread's. */
  run(blocks: Blocks, chain: Chain, tailFrames: number, afterRun: (frames: number) => void): Blocks {
    let stream = intoChain(blocks, chain, tailFrames);
    for (const [position, link] of chain.links.entries()) {
      const thread = this.threads.get(position);
      stream = thread ? thread.run(stream, link, this.fillsCores) : through(stream, link);
    }
    return outOfChain(stream, chain, (frames) => {
      chain.throwIfFailed();
      afterRun(frames);
    });
  }

  stop(): void {
    for (const thread of this.threads.values()) thread.stop();
  }
}
