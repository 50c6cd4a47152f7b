import { BiquadBank } from '../../../dsp/blocks/biquad-bank.ts';
import { Mixer } from '../../../dsp/blocks/mixer.ts';
import type { Layout } from '../../../dsp/core/layouts.ts';
import type { Matrix } from '../../../dsp/core/params.ts';
import { clamp, powerToDb, retentionPerStep } from '../../../dsp/core/units.ts';
import type { Arena } from '../../../dsp/kernels/arena.ts';
import { kernels } from '../../../dsp/kernels/runtime.ts';
import { kWeighting, loudnessWeight } from '../../../dsp/meters/k-weighting.ts';
import type { MonitorSettings } from '../../api/schemas/monitor.ts';
import type { Rows } from './ring.ts';

export type Comparison = MonitorSettings['listenTo'];
export type Comparisons = Readonly<Record<Comparison, Matrix>>;

const COMPARISONS: readonly Comparison[] = ['processed', 'source', 'foldDown', 'mono'];
/** Slow enough not to pump, and quick enough to follow an edit. */
const HALF_LIFE_S = 1.5;
/** About −70 LUFS: pauses leave the match as it is. */
const GATE_POWER = 1e-7;
/** A mix that cancels in mono is a finding, and must not be made up for. */
const MAX_BOOST_DB: Readonly<Record<Comparison, number>> = { processed: 0, source: 24, foldDown: 6, mono: 6 };
const KEPT_AFTER_EDIT = 0.002;
const MAX_CUT_DB = 60;

/** Follows the K-weighted power of every comparison at once, so that the gain is right the moment that one is chosen. */
export class LoudnessMatch {
  private readonly powers = new Float64Array(COMPARISONS.length);
  private readonly latest = new Float64Array(COMPARISONS.length);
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

  /** For each comparison, the matrix from the inputs to the layout. */
  setComparisons(comparisons: Comparisons): void {
    this.mixers = COMPARISONS.map((comparison) => new Mixer(comparisons[comparison], this.sampleRate));
  }

  /** After an edit to the chain the past says little, so what comes next outweighs it. The gains do not jump. */
  relearn(): void {
    if (Math.max(...this.powers) < GATE_POWER) return;
    for (let comparison = 0; comparison < this.powers.length; comparison++) this.powers[comparison] *= KEPT_AFTER_EDIT;
  }

  process(rows: Rows, frames: number): void {
    const { latest, mixed, mixers, powers, weighted, weights } = this;
    this.filters.process(rows, weighted, frames);
    let loudest = 0;
    for (let comparison = 0; comparison < mixers.length; comparison++) {
      mixers[comparison].process(weighted, mixed, frames);
      latest[comparison] = 0;
      for (let row = 0; row < mixed.length; row++) {
        latest[comparison] +=
          (weights[row] * kernels.dot(mixed[row].byteOffset, mixed[row].byteOffset, frames)) / frames;
      }
      loudest = Math.max(loudest, latest[comparison]);
    }
    if (!(loudest > GATE_POWER && Number.isFinite(loudest))) return;
    const kept = retentionPerStep(frames / this.sampleRate, HALF_LIFE_S);
    for (let comparison = 0; comparison < powers.length; comparison++)
      powers[comparison] += (1 - kept) * (latest[comparison] - powers[comparison]);
  }

  /** The gain that brings a comparison to the loudness of the processed sound, which is never changed. */
  gainDb(comparison: Comparison): number {
    const gainDb = powerToDb(this.powers[0] / this.powers[COMPARISONS.indexOf(comparison)]);
    return Number.isNaN(gainDb) ? 0 : clamp(gainDb, -MAX_CUT_DB, MAX_BOOST_DB[comparison]);
  }
}
