import { Convolver } from '../../blocks/convolver.ts';
import { Mixer } from '../../blocks/mixer.ts';
import { Stft, usualStftShape } from '../../blocks/stft.ts';
import type { Matrix } from '../../core/params.ts';
import type { DesignContext, Stage, StageContext } from '../../core/stage.ts';
import { clamp, dbToGain, powerToDb } from '../../core/units.ts';
import type { Planes } from '../../kernels/arena.ts';
import { nearestFftSize, type Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { type BandPowers, Controller, type Goal } from './controller.ts';
import type { StereoizeValues } from './declaration.ts';
import { designDecorrelators } from './decorrelators.ts';
import { FocusCompensation, loudnessWeights } from './focus-compensation.ts';
import { type Grid, gridAt, HOPS_PER_STEP } from './grid.ts';
import { designEar, type Ear } from './loudness-model.ts';
import { MonoDetector } from './mono-detector.ts';
import { ProminenceDetector } from './prominence.ts';
import { Separator } from './separator.ts';
import type { StereoizeView } from './view.ts';

const ONSET_S = 0.0107;
/** No bin sends more than this times `amount`, however hard the controller pushes its band. */
const CEILING = 1.2;
const HIGHEST_SHOWN_HZ = 20000;

interface Design {
  readonly decorrelators: readonly Float32Array[];
  readonly ear: Ear;
  readonly loudnessWeights: Float32Array;
}

const onsetFrames = (sampleRate: number): number => nearestFftSize(ONSET_S * sampleRate);

export function design({ decayMs }: StereoizeValues, { sampleRate }: DesignContext): Design {
  return {
    decorrelators: designDecorrelators(sampleRate, decayMs / 1000, onsetFrames(sampleRate)),
    ear: designEar(gridAt(sampleRate)),
    loudnessWeights: loudnessWeights(gridAt(sampleRate), sampleRate),
  };
}

/** The columns are the two decorrelated signals, the change to the centre, and the input's channels. */
function combination(monoSafe: boolean, inputCount: number): Matrix {
  const [left, right] =
    inputCount === 1
      ? [[1], [1]]
      : [
          [1, 0],
          [0, 1],
        ];
  if (monoSafe)
    return [
      [1, 0, 0, ...left],
      [-1, 0, 0, ...right],
    ];
  return [
    [1, 0, 1, ...left],
    [0, 1, 1, ...right],
  ];
}

class Stereoize implements Stage<StereoizeValues> {
  readonly latencyFrames: number;
  readonly tailFrames: number;
  private values: StereoizeValues;
  private readonly grid: Grid;
  private readonly edges: Int32Array;
  private readonly stft: Stft;
  private readonly convolver: Convolver;
  private readonly mixer: Mixer;
  private readonly matrices: Readonly<Record<'plain' | 'monoSafe', Matrix>>;
  private readonly separator: Separator;
  private readonly source: ProminenceDetector;
  private readonly controller: Controller;
  private readonly compensation: FocusCompensation;
  /** `null` for a mono input, which needs no detecting. */
  private readonly detector: MonoDetector | null;
  private readonly mid: Spectrum;
  private readonly fade: Float32Array;
  private readonly sends: Float32Array;
  private readonly ones: Float32Array;
  private readonly powers: BandPowers;
  private readonly goal: Goal = { amount: 0, prominence: 0, freedom: 0, engagement: 0 };
  private readonly rows: Readonly<Record<'split' | 'decorrelated' | 'delayed' | 'all', readonly Float32Array[]>>;
  private hops = 0;

  constructor(values: StereoizeValues, { arena, sampleRate, input }: StageContext, stageDesign: Design) {
    const { decorrelators, ear } = stageDesign;
    const inputCount = input.speakers.length;
    const grid = gridAt(sampleRate);
    const fadeAt = (hz: number): number =>
      Math.sin((Math.PI / 2) * clamp(0.5 + Math.log2(hz / values.bassHz), 0, 1)) ** 2;
    this.values = values;
    this.grid = grid;
    this.edges = arena.ints(grid.edges.length);
    this.edges.set(grid.edges);
    this.stft = new Stft(arena, usualStftShape(sampleRate), inputCount, 2, () => this.processFrame());
    this.convolver = Convolver.of(
      arena,
      decorrelators.map((taps) => [taps]),
      onsetFrames(sampleRate),
    );
    this.matrices = { plain: combination(false, inputCount), monoSafe: combination(true, inputCount) };
    this.mixer = new Mixer(this.matrices[values.monoSafe ? 'monoSafe' : 'plain'], sampleRate);
    this.separator = new Separator(arena, grid);
    this.source = new ProminenceDetector(arena, grid);
    this.controller = new Controller(arena, grid, ear, grid.bandsHz.map(fadeAt), values.decayMs / 1000);
    this.compensation = new FocusCompensation(arena, grid, stageDesign.loudnessWeights);
    this.detector = inputCount === 2 ? new MonoDetector(arena, grid, this.edges) : null;
    this.mid = this.stft.fft.createSpectrum(arena);
    this.fade = arena.copyOf(Array.from({ length: grid.paddedBins }, (_, bin) => fadeAt(bin * grid.binHz)));
    this.sends = arena.floats(grid.paddedBins);
    this.ones = arena.floats(grid.paddedBins).fill(1);
    const [total, background, sent] = arena.planes(3, grid.bandsHz.length).rows;
    this.powers = { total, background, sent };
    const all = arena.planes(3 + inputCount).rows;
    this.rows = { all, split: [all[0], all[2]], decorrelated: all.slice(0, 2), delayed: all.slice(3) };
    this.latencyFrames = this.stft.latencyFrames;
    this.tailFrames = this.stft.latencyFrames + this.convolver.latencyFrames + decorrelators[0].length;
  }

  process(input: Planes, output: Planes, frames: number): void {
    const { split, decorrelated, delayed, all } = this.rows;
    this.stft.process(input.rows, split, frames, delayed);
    this.convolver.process(split, decorrelated, frames);
    this.mixer.process(all, output.rows, frames);
  }

  update(values: StereoizeValues): void {
    this.values = values;
    this.mixer.setMatrix(this.matrices[values.monoSafe ? 'monoSafe' : 'plain']);
  }

  reset(): void {
    for (const part of [this.stft, this.convolver, this.separator, this.source, this.controller, this.detector])
      part?.reset();
    this.compensation.reset();
    this.mixer.finishRamp();
    this.hops = this.goal.freedom = this.goal.engagement = 0;
  }

  inspect(): StereoizeView {
    const { controller, detector, goal } = this;
    const { total, background, wet } = controller;
    const bandsHz = this.grid.bandsHz.filter((hz) => hz < HIGHEST_SHOWN_HZ);
    const levelsDb = (power: (band: number) => number): number[] =>
      bandsHz.map((_, band) => powerToDb(Math.max(1e-12, power(band))));
    // See `splitBackground`: the mono-safe send is lower.
    const addedShare = (band: number): number =>
      this.values.monoSafe ? 1 / (2 - Math.min(1, wet[band] / (total[band] || 1))) : 1;
    return {
      bandsHz,
      foregroundDb: levelsDb((band) => total[band] - background[band]),
      backgroundDb: levelsDb((band) => background[band]),
      addedDb: levelsDb((band) => wet[band] * addedShare(band)),
      engaged: this.values.engage === 'always' || (detector?.isMono ?? true),
      engagement: goal.engagement,
      inputCoherence: detector?.coherence ?? 1,
      prominence: this.source.prominence,
      audibility: controller.audibility,
      targetAudibility: controller.targetAudibility,
    };
  }

  private processFrame(): void {
    const { separator, mid, sends, goal, values } = this;
    const { inputSpectra, outputSpectra } = this.stft;
    const { paddedBins, bandsHz } = this.grid;
    kernels.scale(inputSpectra[0].pointer, mid.pointer, 2 * paddedBins, 0.5);
    kernels.addScaled(inputSpectra[inputSpectra.length - 1].pointer, mid.pointer, 2 * paddedBins, 0.5);
    separator.analyse(mid, goal.freedom);
    const weights = separator.weights.byteOffset;
    kernels.backgroundSends(
      weights,
      this.fade.byteOffset,
      sends.byteOffset,
      this.edges.byteOffset,
      bandsHz.length,
      this.controller.gains.byteOffset,
      Math.min(1, CEILING * values.amount),
    );
    if (++this.hops % HOPS_PER_STEP === 0) this.step();
    const focus = values.monoSafe ? 0 : dbToGain(values.focusDb) - 1;
    kernels.splitBackground(
      mid.pointer,
      weights,
      sends.byteOffset,
      outputSpectra[0].pointer,
      outputSpectra[1].pointer,
      paddedBins,
      goal.engagement,
      focus,
      this.compensation.nextGain(separator, sends, goal.engagement, focus),
      values.monoSafe ? 1 : 0,
    );
  }

  private step(): void {
    const { separator, source, detector, goal, values, powers } = this;
    detector?.step(this.stft.inputSpectra[0], this.stft.inputSpectra[1], values.engage === 'always');
    source.step(separator);
    if (source.isVoiced) separator.distrustOpening();
    goal.amount = values.amount;
    goal.prominence = values.protect * source.prominence;
    goal.freedom = 1 - values.protect * (1 - source.music);
    goal.engagement = detector ? detector.engagement : 1;
    this.sumBands(this.ones, powers.total);
    this.sumBands(separator.weights, powers.background);
    this.sumBands(this.sends, powers.sent);
    this.controller.step(powers, goal);
  }

  private sumBands(weights: Float32Array, target: Float32Array): void {
    const { power } = this.separator;
    kernels.bandWeightedPower(
      power.byteOffset,
      weights.byteOffset,
      this.edges.byteOffset,
      target.length,
      target.byteOffset,
    );
  }
}

export function create(values: StereoizeValues, context: StageContext, stageDesign: Design): Stage<StereoizeValues> {
  return new Stereoize(values, context, stageDesign);
}
