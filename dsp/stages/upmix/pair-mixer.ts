import type { Arena, Planes } from '../../kernels/arena.ts';
import type { Fft, Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { MatrixBlend } from './blend.ts';
import type { DecorrelatorDesign } from './decorrelator-design.ts';
import { DecorrelatorBank } from './decorrelators.ts';
import { PAN_STEPS } from './direct-panning.ts';
import type { MixDesign } from './mix-design.ts';
import { type Bands, PairAnalysis } from './pair-analysis.ts';
import type { Pair } from './routing.ts';

export type PairDecorrelators = readonly { readonly feed: number; readonly design: DecorrelatorDesign }[];

/** One decorrelated signal in one speaker. */
interface Term {
  readonly source: number;
  readonly transient: number;
  readonly steady: number;
}

/** What this pair adds to one speaker. */
interface SpeakerMix {
  readonly target: Spectrum;
  readonly panTable: number;
  readonly left: Term;
  readonly right: Term;
  readonly decorrelated: readonly Term[];
  /** An earlier pair has already written the target. */
  readonly adds: boolean;
}

/** Makes one pair's part of every output frame. */
export class PairMixer {
  readonly analysis: PairAnalysis;
  private readonly pair: Pair;
  private readonly bands: Bands;
  private readonly banks: readonly { readonly feed: number; readonly bank: DecorrelatorBank }[];
  /** The spectrum behind each of the pair's columns. */
  private readonly sources: readonly number[];
  /** A row for each member, and a last, silent one for other speakers. */
  private readonly panTables: Planes;
  private readonly gains: Planes;
  private mixes: readonly SpeakerMix[] = [];
  private blend = new MatrixBlend([], [], []);
  private directShare = 1;

  constructor(
    arena: Arena,
    fft: Fft,
    bands: Bands,
    pair: Pair,
    [left, right]: readonly Spectrum[],
    decorrelators: PairDecorrelators,
  ) {
    this.pair = pair;
    this.bands = bands;
    this.analysis = new PairAnalysis(arena, bands, left, right);
    const sources = [left.pointer, right.pointer];
    this.banks = [...new Set(decorrelators.map(({ feed }) => feed))].map((feed) => {
      const own = decorrelators.filter((decorrelator) => decorrelator.feed === feed);
      const bank = new DecorrelatorBank(
        arena,
        fft,
        own.map(({ design }) => design),
      );
      for (const [index, decorrelator] of own.entries())
        sources[2 + decorrelators.indexOf(decorrelator)] = bank.outputs[index].pointer;
      return { feed, bank };
    });
    this.sources = sources;
    this.panTables = arena.planes(pair.members.length + 1, PAN_STEPS + 2);
    this.gains = arena.planes(2, bands.count);
  }

  get longestDelayHops(): number {
    return Math.max(0, ...this.banks.map(({ bank }) => bank.longestDelayHops));
  }

  /** `targets` are the speakers to synthesise. `written` collects those that some pair fills. */
  setMix(design: MixDesign, pairIndex: number, targets: ReadonlyMap<number, Spectrum>, written: Set<Spectrum>): void {
    const { members, columns } = this.pair;
    for (const [step, gains] of design.panTables[pairIndex].entries()) {
      for (const [member, gain] of gains.entries()) this.panTables.rows[member][step] = gain;
    }
    const isHeard = (term: Term): boolean => term.steady !== 0 || term.transient !== 0;
    this.mixes = [...targets].flatMap(([speaker, target]) => {
      const terms = columns.map((column, own) => ({
        source: this.sources[own],
        transient: design.transient[speaker][column],
        steady: design.steady[speaker][column],
      }));
      if (!members.includes(speaker) && !terms.some(isHeard)) return [];
      const panTable = (this.panTables.rows[members.indexOf(speaker)] ?? this.panTables.rows[members.length])
        .byteOffset;
      const adds = written.has(target);
      written.add(target);
      return { target, panTable, left: terms[0], right: terms[1], decorrelated: terms.slice(2).filter(isHeard), adds };
    });
    this.blend = new MatrixBlend(design.steady, design.transient, columns);
    this.directShare = design.directShare;
  }

  mixFrame(transients: number): void {
    this.analysis.analyse(this.directShare, transients, this.blend);
    for (let index = 0; index < this.banks.length; index++) {
      const { feed, bank } = this.banks[index];
      this.analysis.makeFeed(feed, bank.nextInput());
      bank.run();
    }
    for (let index = 0; index < this.mixes.length; index++) this.mixSpeaker(this.mixes[index]);
  }

  reset(): void {
    this.analysis.reset();
    for (const { bank } of this.banks) bank.reset();
  }

  private mixSpeaker({ target, panTable, left, right, decorrelated, adds }: SpeakerMix): void {
    const { pointer: state, strideBytes: stride } = this.analysis.state;
    const { count } = this.bands;
    const edges = this.bands.edges.byteOffset;
    const bins = target.re.length;
    const gainsA = this.gains.pointer;
    const gainsB = gainsA + this.gains.strideBytes;
    kernels.upmixInputGains(
      state,
      stride,
      count,
      panTable,
      PAN_STEPS,
      left.transient,
      left.steady,
      right.transient,
      right.steady,
      gainsA,
      gainsB,
    );
    if (adds) kernels.addTwoByBand(left.source, gainsA, right.source, gainsB, target.pointer, bins, edges, count);
    else kernels.mixTwoByBand(left.source, gainsA, right.source, gainsB, target.pointer, bins, edges, count);
    for (let index = 0; index < decorrelated.length; index += 2) {
      const a = decorrelated[index];
      kernels.upmixCellGains(state, stride, count, a.transient, a.steady, gainsA);
      if (index + 1 === decorrelated.length) {
        kernels.addBandScaled(a.source, target.pointer, bins, edges, count, gainsA);
      } else {
        const b = decorrelated[index + 1];
        kernels.upmixCellGains(state, stride, count, b.transient, b.steady, gainsB);
        kernels.addTwoByBand(a.source, gainsA, b.source, gainsB, target.pointer, bins, edges, count);
      }
    }
  }
}
