import { BiquadBank } from '../../../dsp/blocks/biquad-bank.ts';
import { type Biquad, cascadeGain, linkwitzRiley } from '../../../dsp/blocks/biquad-design.ts';
import { Random } from '../../../dsp/blocks/random.ts';
import { dbToGain } from '../../../dsp/core/units.ts';
import type { Arena } from '../../../dsp/kernels/arena.ts';
import type { Rows } from './ring.ts';

/** The RMS level that rooms are calibrated with. */
const LEVEL_DBFS = -20;
const LOWEST_HZ = 20;
const LFE_TOP_HZ = 120;

/** Falls 3 dB an octave: a pole, then a zero an octave above it, every two octaves. */
function pinkFilter(sampleRate: number): Biquad[] {
  const root = (frequencyHz: number): number => -Math.exp((-2 * Math.PI * frequencyHz) / sampleRate);
  const sections: Biquad[] = linkwitzRiley('highPass', sampleRate, LOWEST_HZ);
  for (let poleHz = LOWEST_HZ / 2; poleHz < sampleRate / 2; poleHz *= 4) {
    sections.push({ b0: 1, b1: root(2 * poleHz), b2: 0, a1: root(poleHz), a2: 0 });
  }
  return sections;
}

/** The RMS of unit white noise after the filter, summed over twelfths of an octave. */
function noiseGain(filter: readonly Biquad[], sampleRate: number): number {
  const ratio = 2 ** (1 / 12);
  let power = 0;
  for (let topHz = sampleRate / 2; topHz > 1; topHz /= ratio) {
    power += cascadeGain(filter, sampleRate, topHz / Math.sqrt(ratio)) ** 2 * (topHz - topHz / ratio);
  }
  return Math.sqrt(power / (sampleRate / 2));
}

/** Two rows of pink noise: the whole range at the calibration level, and the same noise's bass for an LFE. */
export class CheckNoise {
  private readonly random = new Random(1);
  private readonly filters: BiquadBank;
  private readonly gain: number;

  constructor(arena: Arena, sampleRate: number) {
    const pink = pinkFilter(sampleRate);
    this.filters = new BiquadBank(arena, [pink, [...pink, ...linkwitzRiley('lowPass', sampleRate, LFE_TOP_HZ)]]);
    this.gain = dbToGain(LEVEL_DBFS) / noiseGain(pink, sampleRate);
  }

  fill(rows: Rows, frames: number): void {
    for (let n = 0; n < frames; n++) {
      rows[0][n] = this.gain * this.random.gaussian();
      rows[1][n] = rows[0][n];
    }
    this.filters.process(rows, rows, frames);
  }
}
