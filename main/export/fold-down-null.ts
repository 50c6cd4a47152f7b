import { Delay } from '../../dsp/blocks/delay.ts';
import { Mixer } from '../../dsp/blocks/mixer.ts';
import type { Chain } from '../../dsp/core/chain.ts';
import { powerToDb } from '../../dsp/core/units.ts';
import type { Arena, Planes } from '../../dsp/kernels/arena.ts';
import { kernels } from '../../dsp/kernels/runtime.ts';
import { foldDownOfChain } from '../../dsp/stages/upmix/fold-down-of-chain.ts';

/** The null test: a chain's output, folded down to the input's layout, minus the input. */
export class FoldDownNull {
  private readonly chain: Chain;
  private readonly mixer: Mixer;
  private readonly delays: readonly Delay[];
  private readonly folded: Planes;
  private readonly delayed: Float32Array;
  private inputEnergy = 0;
  private residualEnergy = 0;

  constructor(arena: Arena, chain: Chain) {
    this.chain = chain;
    const stages = chain.links.map((link) => link.planned);
    this.mixer = new Mixer(foldDownOfChain(stages, chain.outputLayout, chain.inputLayout), chain.sampleRate);
    this.delays = chain.input.rows.map(() => new Delay(arena, chain.latencyFrames));
    this.folded = arena.planes(this.delays.length);
    this.delayed = arena.planes(1).rows[0];
  }

  /** Relative to the input. NaN if that was silent. */
  get residualDb(): number {
    return powerToDb(this.residualEnergy / this.inputEnergy);
  }

  /** Call it after each run of the chain. */
  process(frames: number): void {
    const input = this.delayed.byteOffset;
    this.mixer.process(this.chain.output.rows, this.folded.rows, frames);
    for (const [channel, delay] of this.delays.entries()) {
      const residual = this.folded.rows[channel].byteOffset;
      delay.process(this.chain.input.rows[channel], this.delayed, frames);
      kernels.addScaled(input, residual, frames, -1);
      this.inputEnergy += kernels.dot(input, input, frames);
      this.residualEnergy += kernels.dot(residual, residual, frames);
    }
  }
}
