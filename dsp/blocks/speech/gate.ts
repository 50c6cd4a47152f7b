import { clamp } from '../../core/units.ts';

/** The gate starts to open, and is fully open, at these probabilities of speech. */
const OPENING = { from: 0.3, to: 0.7 };
/** Speech this probable lowers both thresholds for a while, so that the quiet words of a sentence pass too. */
const CERTAIN = { from: 0.6, to: 0.9 };
const MAX_LOWERING = 0.85;
const MEMORY_S = 3;
const ATTACK_S = 0.032;
const RELEASE_S = 0.3;
/** A closed gate is 40 dB down, and never reaches denormal numbers. */
const CLOSED_GAIN = 0.01;

const rise = (value: number, { from, to }: typeof OPENING): number => clamp((value - from) / (to - from), 0, 1);

/** Turns the detector's probability into a gain that keeps music and effects out of the dialogue. */
export class SpeechGate {
  gain: number = CLOSED_GAIN;
  private readonly stepS: number;
  private certainty = 0;

  constructor(stepS: number) {
    this.stepS = stepS;
  }

  step(probability: number): void {
    const { stepS, gain } = this;
    this.certainty = Math.max(this.certainty * Math.exp(-stepS / MEMORY_S), rise(probability, CERTAIN));
    const wanted = rise(probability / (1 - MAX_LOWERING * this.certainty), OPENING);
    this.gain = Math.max(Math.min(wanted, gain + stepS / ATTACK_S), gain * Math.exp(-stepS / RELEASE_S), CLOSED_GAIN);
  }

  reset(): void {
    this.gain = CLOSED_GAIN;
    this.certainty = 0;
  }
}
