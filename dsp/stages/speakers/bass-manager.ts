import { BiquadBank } from '../../blocks/biquad-bank.ts';
import { designBiquad, linkwitzRiley } from '../../blocks/biquad-design.ts';
import { Mixer } from '../../blocks/mixer.ts';
import { isLfe } from '../../core/layouts.ts';
import type { StageContext } from '../../core/stage.ts';
import { dbToGain } from '../../core/units.ts';
import { kernels } from '../../kernels/runtime.ts';

/** An LFE channel is recorded this much lower than it is meant to be heard. */
export const LFE_BOOST_DB = 10;

/** The gains of what the subwoofers play. */
interface SubwooferLevels {
  readonly lfeDb: number;
  readonly redirectedDb: number;
}

/** High-passes the main speakers, and shares their summed bass among the layout's subwoofers. */
export class BassManager {
  private readonly ownFilters: BiquadBank;
  private readonly lowPass: BiquadBank;
  private readonly sum: Mixer;
  private readonly bass: readonly Float32Array[];
  private readonly subwoofers: readonly number[];

  constructor({ arena, sampleRate, input }: StageContext, crossoverHz: number, levels: SubwooferLevels) {
    // The crossover's halves sum to this all-pass. On the LFE, it keeps bass that both carry in phase.
    const allPass = designBiquad('allPass', sampleRate, crossoverHz);
    const boost = dbToGain(levels.lfeDb);
    const lfeFilter = [{ ...allPass, b0: boost * allPass.b0, b1: boost * allPass.b1, b2: boost * allPass.b2 }];
    const highPass = linkwitzRiley('highPass', sampleRate, crossoverHz);
    this.ownFilters = new BiquadBank(
      arena,
      input.speakers.map((speaker) => (isLfe(speaker) ? lfeFilter : highPass)),
    );
    this.lowPass = new BiquadBank(arena, [linkwitzRiley('lowPass', sampleRate, crossoverHz)]);
    this.subwoofers = input.speakers.flatMap((speaker, index) => (isLfe(speaker) ? [index] : []));
    const share = dbToGain(levels.redirectedDb) / this.subwoofers.length;
    this.sum = new Mixer([input.speakers.map((speaker) => (isLfe(speaker) ? 0 : share))], sampleRate);
    this.bass = arena.planes(1).rows;
  }

  process(input: readonly Float32Array[], output: readonly Float32Array[], frames: number): void {
    const { bass, subwoofers } = this;
    this.sum.process(input, bass, frames);
    this.lowPass.process(bass, bass, frames);
    this.ownFilters.process(input, output, frames);
    for (let i = 0; i < subwoofers.length; i++) {
      kernels.addScaled(bass[0].byteOffset, output[subwoofers[i]].byteOffset, frames, 1);
    }
  }

  reset(): void {
    this.ownFilters.reset();
    this.lowPass.reset();
  }
}
