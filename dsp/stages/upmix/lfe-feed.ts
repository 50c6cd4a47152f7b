import { BiquadBank } from '../../blocks/biquad-bank.ts';
import { linkwitzRiley } from '../../blocks/biquad-design.ts';
import { Delay } from '../../blocks/delay.ts';
import { Mixer } from '../../blocks/mixer.ts';
import { isLfe } from '../../core/layouts.ts';
import type { StageContext } from '../../core/stage.ts';
import { dbToGain } from '../../core/units.ts';
import type { Planes } from '../../kernels/arena.ts';
import type { UpmixValues } from './params.ts';

/** Longer than the filter rings, at its lowest corner. */
const SETTLE_S = 0.5;

/** A low-passed sum of the inputs, in phase with the bass in the other speakers. */
export class LfeFeed {
  readonly output: Planes;
  private readonly context: StageContext;
  private readonly sum: Mixer;
  private readonly filter: BiquadBank;
  private readonly delay: Delay;
  private isOn: boolean;
  /** After it is switched off it runs on until it is silent, and then costs nothing. */
  private runOnFrames = 0;

  constructor(values: UpmixValues, context: StageContext, latencyFrames: number) {
    const { arena, sampleRate } = context;
    this.context = context;
    this.output = arena.planes(1);
    this.sum = new Mixer(this.gainsOf(values), sampleRate);
    this.filter = new BiquadBank(arena, [linkwitzRiley('lowPass', sampleRate, values.lfeHz)]);
    // The filter's own delay comes out of the stage's latency.
    const filterDelayS = Math.SQRT2 / (Math.PI * values.lfeHz);
    this.delay = new Delay(arena, latencyFrames - Math.round(filterDelayS * sampleRate));
    this.isOn = values.lfe;
  }

  update(values: UpmixValues): void {
    if (this.isOn) this.runOnFrames = SETTLE_S * this.context.sampleRate;
    this.isOn = values.lfe;
    this.sum.setMatrix(this.gainsOf(values));
  }

  process(input: Planes, frames: number): void {
    if (!this.isOn && this.runOnFrames <= 0) return;
    const { rows } = this.output;
    this.sum.process(input.rows, rows, frames);
    this.filter.process(rows, rows, frames);
    this.delay.process(rows[0], rows[0], frames);
    this.runOnFrames -= frames;
    if (!this.isOn && this.runOnFrames <= 0) this.reset();
  }

  reset(): void {
    this.sum.finishRamp();
    this.filter.reset();
    this.delay.reset();
    this.output.rows[0].fill(0);
    this.runOnFrames = 0;
  }

  private gainsOf({ lfe, lfeGainDb }: UpmixValues): number[][] {
    const { speakers } = this.context.input;
    const gain = lfe ? dbToGain(lfeGainDb) * (speakers.length > 1 ? Math.SQRT1_2 : 1) : 0;
    return [speakers.map((speaker) => (isLfe(speaker) ? 0 : gain))];
  }
}
