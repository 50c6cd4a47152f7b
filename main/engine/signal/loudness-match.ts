import { BiquadBank } from '../../../dsp/blocks/biquad-bank.ts';
import { Mixer } from '../../../dsp/blocks/mixer.ts';
import type { Layout } from '../../../dsp/core/layouts.ts';
import { clamp, powerToDb, retentionPerStep } from '../../../dsp/core/units.ts';
import type { Arena } from '../../../dsp/kernels/arena.ts';
import { kernels } from '../../../dsp/kernels/runtime.ts';
import { kWeighting, loudnessWeight } from '../../../dsp/meters/k-weighting.ts';
import type { Choice, Choices } from './choices.ts';
import type { Rows } from './ring.ts';

const CHOICES: readonly Choice[] = ['processed', 'source', 'foldDown', 'mono'];
/** Slow enough not to pump, and quick enough to follow an edit. */
const HALF_LIFE_S = 1.5;
/** About −70 LUFS: pauses leave the match as it is. */
const GATE_POWER = 1e-7;
/** A mix that cancels in mono is a finding, and must not be made up for. */
const MOST_BOOST_DB: Readonly<Record<Choice, number>> = { processed: 0, source: 24, foldDown: 6, mono: 6 };
const KEPT_AFTER_EDIT = 0.002;
const MOST_CUT_DB = 60;

/** Follows the K-weighted power of every choice at once, so that the gain is right the moment that one is chosen. */
export class LoudnessMatch {
  private readonly powers = new Float64Array(CHOICES.length);
  private readonly latest = new Float64Array(CHOICES.length);
  private readonly sampleRate: number;
  private readonly filters: BiquadBank;
  private readonly weighted: Rows;
  private readonly mixed: Rows;
  private readonly weights: readonly number[];
  private mixers: readonly Mixer[] = [];

  constructor(arena: Arena, sampleRate: number, inputCount: number, layout: Layout, earlier?: LoudnessMatch) {
    this.sampleRate = sampleRate;
    this.filters = new BiquadBank(arena, new Array(inputCount).fill(kWeighting(sampleRate)));
    this.weighted = arena.planes(inputCount).rows;
    this.mixed = arena.planes(layout.speakers.length).rows;
    this.weights = layout.speakers.map(loudnessWeight);
    if (earlier) this.powers.set(earlier.powers);
  }

  /** For each choice, the matrix from the inputs to the layout. */
  setChoices(choices: Choices): void {
    this.mixers = CHOICES.map((choice) => new Mixer(choices[choice], this.sampleRate));
  }

  /** After an edit to the chain the past says little, so what comes next outweighs it. The gains do not jump. */
  relearn(): void {
    if (Math.max(...this.powers) < GATE_POWER) return;
    for (let choice = 0; choice < this.powers.length; choice++) this.powers[choice] *= KEPT_AFTER_EDIT;
  }

  process(rows: Rows, frames: number): void {
    const { latest, mixed, mixers, powers, weighted, weights } = this;
    this.filters.process(rows, weighted, frames);
    let loudest = 0;
    for (let choice = 0; choice < mixers.length; choice++) {
      mixers[choice].process(weighted, mixed, frames);
      latest[choice] = 0;
      for (let row = 0; row < mixed.length; row++) {
        latest[choice] += (weights[row] * kernels.dot(mixed[row].byteOffset, mixed[row].byteOffset, frames)) / frames;
      }
      loudest = Math.max(loudest, latest[choice]);
    }
    if (!(loudest > GATE_POWER && Number.isFinite(loudest))) return;
    const kept = retentionPerStep(frames / this.sampleRate, HALF_LIFE_S);
    for (let choice = 0; choice < powers.length; choice++)
      powers[choice] += (1 - kept) * (latest[choice] - powers[choice]);
  }

  /** The gain that brings a choice to the loudness of the processed sound, which is never changed. */
  gainDb(choice: Choice): number {
    const gainDb = powerToDb(this.powers[0] / this.powers[CHOICES.indexOf(choice)]);
    return Number.isNaN(gainDb) ? 0 : clamp(gainDb, -MOST_CUT_DB, MOST_BOOST_DB[choice]);
  }
}
