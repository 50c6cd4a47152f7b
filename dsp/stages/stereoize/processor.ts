import { Convolver } from '../../blocks/convolver.ts';
import { Mixer } from '../../blocks/mixer.ts';
import { Stft, usualStftShape } from '../../blocks/stft.ts';
import type { Matrix } from '../../core/params.ts';
import type { DesignContext, Stage, StageContext } from '../../core/stage.ts';
import { clamp, dbToGain, powerToDb } from '../../core/units.ts';
import type { Planes } from '../../kernels/arena.ts';
import { nearestFftSize, type Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { type BandPowers, type ControlInputs, Controller } from './controller.ts';
import type { StereoizeValues } from './declaration.ts';
import { designDecorrelators } from './decorrelators.ts';
import { FocusCompensation, loudnessWeights } from './focus-compensation.ts';
import { designEarModel, type EarModel } from './loudness-model.ts';
import { MonoDetector } from './mono-detector.ts';
import { ProminenceDetector } from './prominence.ts';
import { HOPS_PER_STEP, type Resolution, resolutionAt } from './resolution.ts';
import { Separator } from './separator.ts';
import type { StereoizeView } from './view.ts';

const ONSET_S = 0.0107;
/** No bin sends more than this times `amount`, however hard the controller pushes its band. */
const MAX_SEND_OVER_AMOUNT = 1.2;
const HIGHEST_SHOWN_HZ = 20000;

interface Design {
  readonly decorrelators: readonly Float32Array[];
  readonly ear: EarModel;
  readonly loudnessWeights: Float32Array;
}

const onsetFrames = (sampleRate: number): number => nearestFftSize(ONSET_S * sampleRate);

export function design({ decayMs }: StereoizeValues, { sampleRate }: DesignContext): Design {
  return {
    decorrelators: designDecorrelators(sampleRate, decayMs / 1000, onsetFrames(sampleRate)),
    ear: designEarModel(resolutionAt(sampleRate)),
    loudnessWeights: loudnessWeights(resolutionAt(sampleRate), sampleRate),
  };
}

/** The columns are the two decorrelated signals, the change to the centre, and the input's channels. */
function outputMatrix(monoSafe: boolean, inputCount: number): Matrix {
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
  private readonly resolution: Resolution;
  private readonly edges: Int32Array;
  private readonly stft: Stft;
  private readonly convolver: Convolver;
  private readonly mixer: Mixer;
  private readonly matrices: Readonly<Record<'plain' | 'monoSafe', Matrix>>;
  private readonly separator: Separator;
  private readonly prominenceDetector: ProminenceDetector;
  private readonly controller: Controller;
  private readonly compensation: FocusCompensation;
  /** `null` for a mono input, which needs no detecting. */
  private readonly monoDetector: MonoDetector | null;
  private readonly mid: Spectrum;
  private readonly fade: Float32Array;
  private readonly sends: Float32Array;
  private readonly ones: Float32Array;
  private readonly powers: BandPowers;
  private readonly control: ControlInputs = { amount: 0, prominence: 0, musicConfidence: 0, engagement: 0 };
  private readonly rows: Readonly<Record<'split' | 'decorrelated' | 'delayed' | 'all', readonly Float32Array[]>>;
  private hops = 0;

  constructor(values: StereoizeValues, { arena, sampleRate, input }: StageContext, stageDesign: Design) {
    const { decorrelators, ear } = stageDesign;
    const inputCount = input.speakers.length;
    const resolution = resolutionAt(sampleRate);
    const fadeAt = (hz: number): number =>
      Math.sin((Math.PI / 2) * clamp(0.5 + Math.log2(hz / values.bassHz), 0, 1)) ** 2;
    this.values = values;
    this.resolution = resolution;
    this.edges = arena.ints(resolution.edges.length);
    this.edges.set(resolution.edges);
    this.stft = new Stft(arena, usualStftShape(sampleRate), inputCount, 2, () => this.processFrame());
    this.convolver = Convolver.of(
      arena,
      decorrelators.map((taps) => [taps]),
      onsetFrames(sampleRate),
    );
    this.matrices = { plain: outputMatrix(false, inputCount), monoSafe: outputMatrix(true, inputCount) };
    this.mixer = new Mixer(this.matrices[values.monoSafe ? 'monoSafe' : 'plain'], sampleRate);
    this.separator = new Separator(arena, resolution);
    this.prominenceDetector = new ProminenceDetector(arena, resolution);
    this.controller = new Controller(arena, resolution, ear, resolution.bandsHz.map(fadeAt), values.decayMs / 1000);
    this.compensation = new FocusCompensation(arena, resolution, stageDesign.loudnessWeights);
    this.monoDetector = inputCount === 2 ? new MonoDetector(arena, resolution, this.edges) : null;
    this.mid = this.stft.fft.createSpectrum(arena);
    this.fade = arena.copyOf(Array.from({ length: resolution.paddedBins }, (_, bin) => fadeAt(bin * resolution.binHz)));
    this.sends = arena.floats(resolution.paddedBins);
    this.ones = arena.floats(resolution.paddedBins).fill(1);
    const [total, background, sent] = arena.planes(3, resolution.bandsHz.length).rows;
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
    for (const part of [
      this.stft,
      this.convolver,
      this.separator,
      this.prominenceDetector,
      this.controller,
      this.monoDetector,
    ])
      part?.reset();
    this.compensation.reset();
    this.mixer.finishRamp();
    this.hops = this.control.musicConfidence = this.control.engagement = 0;
  }

  inspect(): StereoizeView {
    const { controller, monoDetector, control } = this;
    const { total, background, wet } = controller;
    const bandsHz = this.resolution.bandsHz.filter((hz) => hz < HIGHEST_SHOWN_HZ);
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
      engaged: this.values.engage === 'always' || (monoDetector?.isMono ?? true),
      engagement: control.engagement,
      inputCoherence: monoDetector?.coherence ?? 1,
      prominence: this.prominenceDetector.prominence,
      audibility: controller.audibility,
      targetAudibility: controller.targetAudibility,
    };
  }

  private processFrame(): void {
    const { separator, mid, sends, control, values } = this;
    const { inputSpectra, outputSpectra } = this.stft;
    const { paddedBins, bandsHz } = this.resolution;
    kernels.scale(inputSpectra[0].pointer, mid.pointer, 2 * paddedBins, 0.5);
    kernels.addScaled(inputSpectra[inputSpectra.length - 1].pointer, mid.pointer, 2 * paddedBins, 0.5);
    separator.analyse(mid, control.musicConfidence);
    const weights = separator.weights.byteOffset;
    kernels.backgroundSends(
      weights,
      this.fade.byteOffset,
      sends.byteOffset,
      this.edges.byteOffset,
      bandsHz.length,
      this.controller.gains.byteOffset,
      Math.min(1, MAX_SEND_OVER_AMOUNT * values.amount),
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
      control.engagement,
      focus,
      this.compensation.nextGain(separator, sends, control.engagement, focus),
      values.monoSafe ? 1 : 0,
    );
  }

  private step(): void {
    const { separator, prominenceDetector, monoDetector, control, values, powers } = this;
    monoDetector?.step(this.stft.inputSpectra[0], this.stft.inputSpectra[1], values.engage === 'always');
    prominenceDetector.step(separator);
    if (prominenceDetector.isVoiced) separator.discardInitialFloor();
    control.amount = values.amount;
    control.prominence = values.protect * prominenceDetector.prominence;
    control.musicConfidence = 1 - values.protect * (1 - prominenceDetector.music);
    control.engagement = monoDetector ? monoDetector.engagement : 1;
    this.sumBands(this.ones, powers.total);
    this.sumBands(separator.weights, powers.background);
    this.sumBands(this.sends, powers.sent);
    this.controller.step(powers, control);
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
