import { Convolver } from '../../blocks/convolver.ts';
import { Delay } from '../../blocks/delay.ts';
import { Mixer } from '../../blocks/mixer.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import type { Planes } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { DownmixValues } from './declaration.ts';
import { downmixGains, type LtRtGains, ltRtGains } from './gains.ts';

/** Half the phase shifter's length: enough to keep its level within 0.1 dB down to 20 Hz. */
const SHIFTER_DELAY_S = 0.045;
const SHIFTER_PARTITIONS = 8;

/** A windowed Hilbert transformer. Its antisymmetry makes the lead exactly 90°, once its delay is taken off. */
export function designPhaseShifter(sampleRate: number): Float32Array {
  const half = Math.round(SHIFTER_DELAY_S * sampleRate);
  return Float32Array.from({ length: 2 * half + 1 }, (_, tap) => {
    const n = tap - half;
    return n % 2 === 0 ? 0 : (-2 / (Math.PI * n)) * (0.54 + 0.46 * Math.cos((Math.PI * n) / half));
  });
}

/** The matrix encoder. Only the surrounds are filtered: the fronts are just delayed to meet them. */
export class LtRtEncoder implements Stage<DownmixValues> {
  readonly latencyFrames: number;
  readonly tailFrames: number;
  private readonly gainsOf: (values: DownmixValues) => LtRtGains;
  private readonly direct: Mixer;
  private readonly shifted: Mixer;
  private readonly shifter: Convolver;
  private readonly delays: readonly Delay[];
  private readonly surrounds: Planes;

  constructor(values: DownmixValues, { arena, sampleRate, input, output }: StageContext, taps: Float32Array) {
    this.gainsOf = (next): LtRtGains => ltRtGains(downmixGains(next, input, output), input);
    const { direct, shifted } = this.gainsOf(values);
    this.direct = new Mixer(direct, sampleRate);
    this.shifted = new Mixer(shifted, sampleRate);
    const filters = [0, 1].map((row) => [0, 1].map((column) => (row === column ? taps : null)));
    this.shifter = Convolver.of(arena, filters, taps.length / SHIFTER_PARTITIONS);
    this.tailFrames = (taps.length - 1) / 2;
    this.latencyFrames = this.shifter.latencyFrames + this.tailFrames;
    this.delays = [0, 1].map(() => new Delay(arena, this.latencyFrames));
    this.surrounds = arena.planes(2);
  }

  process(input: Planes, { rows }: Planes, frames: number): void {
    const surrounds = this.surrounds.rows;
    this.direct.process(input.rows, rows, frames);
    this.shifted.process(input.rows, surrounds, frames);
    this.shifter.process(surrounds, surrounds, frames);
    for (let side = 0; side < 2; side++) {
      this.delays[side].process(rows[side], rows[side], frames);
      kernels.addScaled(surrounds[side].byteOffset, rows[side].byteOffset, frames, 1);
    }
  }

  update(values: DownmixValues): void {
    const { direct, shifted } = this.gainsOf(values);
    this.direct.setMatrix(direct);
    this.shifted.setMatrix(shifted);
  }

  reset(): void {
    this.direct.finishRamp();
    this.shifted.finishRamp();
    this.shifter.reset();
    for (const delay of this.delays) delay.reset();
  }
}
