import { bandCentresHz } from '../../blocks/bands.ts';
import { Delay } from '../../blocks/delay.ts';
import { diagonalMatrix, Mixer, mixerStage } from '../../blocks/mixer.ts';
import { Stft, usualStftShape } from '../../blocks/stft.ts';
import type { Handover } from '../../core/handover.ts';
import { isLfe, sideOf } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';
import type { DesignContext, Stage, StageContext, StageHalf, StageSetup } from '../../core/stage.ts';
import type { Planes } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import { designDecorrelator } from './decorrelator-design.ts';
import { type DialogueDesign, designDialogue } from './dialogue-design.ts';
import { DialogueHold } from './dialogue-hold.ts';
import { inspectUpmix } from './inspection.ts';
import { LfeFeed } from './lfe-feed.ts';
import { MatrixDecoder } from './matrix-decoder.ts';
import { isDecoding, usualFoldDown } from './matrix-encoding.ts';
import { designMix, type MixDesign } from './mix-design.ts';
import { designOutputMatrix } from './output-matrix.ts';
import { createBands } from './pair-analysis.ts';
import { type PairDecorrelators, PairMixer, type Target } from './pair-mixer.ts';
import type { UpmixValues } from './params.ts';
import { type Routing, routeUpmix, splitsDialogue } from './routing.ts';
import { unusedMatrixRows } from './unused.ts';
import type { UpmixView } from './view.ts';

interface UpmixDesign {
  readonly routing: Routing;
  readonly fold: Matrix;
  readonly mix: MixDesign;
  readonly outputMatrix: Matrix;
  readonly decorrelators: readonly PairDecorrelators[];
  readonly dialogue: DialogueDesign | null;
}

/** A matrix that was copied from the window is rounded by less than this. */
const EDIT_TOLERANCE = 0.01;

function warnOfUnusedRows(routing: Routing, values: UpmixValues, context: DesignContext): void {
  for (const [name, kind] of [
    ['steadyGains', 'steady'],
    ['transientGains', 'transient'],
  ] as const) {
    const own = values[name];
    if (!own) continue;
    const usual = designMix(routing, context, { ...values, [name]: null })[kind];
    for (const [row, reason] of unusedMatrixRows(values, context.input, context.output).entries()) {
      if (!reason || own[row].every((gain, column) => Math.abs(gain - usual[row][column]) < EDIT_TOLERANCE)) continue;
      const speaker = context.output.speakers[row];
      const fix = isLfe(speaker) ? 'use the LFE feed' : 'set foldDown=free to hear it';
      context.warn(`Row ${speaker.name} of the upmix's ${name} has no effect, because ${reason}; ${fix}.`);
    }
  }
}

/** `null` when the input already has the layout. */
export async function design(values: UpmixValues, context: DesignContext): Promise<UpmixDesign | null> {
  const { input, output, sampleRate } = context;
  if (input.name === output.name) return null;
  if (values.lfe && !output.speakers.some(isLfe))
    context.warn("The upmix's layout has no LFE channel, so its LFE feed does nothing.");
  const routing = routeUpmix(input, output);
  warnOfUnusedRows(routing, values, context);
  const fold = values.foldGains ?? usualFoldDown(values, input, output);
  const decorrelators = routing.pairs.map((pair) => {
    // Left speakers are fed from the left, right ones from the right, and central ones from both.
    const feeds = pair.decorrelated.map((speaker) => [1, 2, 0][sideOf(output.speakers[speaker]) + 1]);
    const countOf = (feed: number, end: number): number => feeds.slice(0, end).filter((other) => other === feed).length;
    return feeds.map((feed, index) => {
      const place = {
        feed,
        rank: countOf(feed, index),
        rankCount: countOf(feed, feeds.length),
        isMixed: values.steady === 'random',
      };
      return { feed, design: designDecorrelator(values.decorrelator, place, usualStftShape(sampleRate), sampleRate) };
    });
  });
  const outputMatrix = designOutputMatrix(routing, fold, values, context);
  const holdsDialogue = values.dialogue && splitsDialogue(routing, input);
  return {
    routing,
    fold,
    mix: designMix(routing, context, values),
    outputMatrix,
    decorrelators,
    dialogue: holdsDialogue ? await designDialogue({ routing, fold, outputMatrix }, values, context) : null,
  };
}

export function designUpdate(values: UpmixValues, setup: StageSetup): MixDesign | null {
  return setup.input.name === setup.output.name
    ? null
    : designMix(routeUpmix(setup.input, setup.output), setup, values);
}

class Upmix implements Stage<UpmixValues> {
  readonly latencyFrames: number;
  readonly tailFrames: number;
  private readonly context: StageContext;
  private readonly design: UpmixDesign;
  private readonly stft: Stft;
  private readonly pairs: readonly PairMixer[];
  private readonly bandsHz: readonly number[];
  private readonly lfeFeed: LfeFeed | null;
  private readonly outputMatrix: Mixer;
  /** The inputs that the STFT takes. */
  private readonly pairedChannels: readonly number[];
  /** For each output speaker: `null` if the STFT does not synthesise it. */
  private readonly targets: readonly (Target | null)[];
  private readonly pairedRows: Float32Array[];
  private readonly delayedPairedRows: readonly Float32Array[];
  private readonly synthesised: Planes;
  private readonly delayed: Planes;
  private readonly otherDelays: readonly { readonly channel: number; readonly delay: Delay }[];
  private readonly outputMatrixRows: readonly Float32Array[];
  private mix: MixDesign;
  private transients: number;

  constructor(values: UpmixValues, context: StageContext, design: UpmixDesign) {
    const { arena, sampleRate, input, output } = context;
    const { routing, outputMatrix } = design;
    const shape = usualStftShape(sampleRate);
    const speakers = [...output.speakers.keys()].filter(
      (speaker) => !isLfe(output.speakers[speaker]) && outputMatrix.some((row) => row[speaker] !== 0),
    );
    this.context = context;
    this.design = design;
    this.pairedChannels = [...new Set(routing.pairs.flatMap((pair) => pair.inputs))];
    this.stft = new Stft(arena, shape, this.pairedChannels.length, speakers.length, () => this.mixFrame());
    this.latencyFrames = this.stft.latencyFrames;
    this.targets = output.speakers.map((_, speaker) =>
      speakers.includes(speaker)
        ? { spectrum: this.stft.outputSpectra[speakers.indexOf(speaker)], isWritten: false }
        : null,
    );

    const bands = createBands(arena, shape, sampleRate);
    const decoder = isDecoding(values, input, output) ? new MatrixDecoder(arena, this.stft.fft, bands) : null;
    this.bandsHz = bandCentresHz([...bands.edges], shape.size, sampleRate);
    this.pairs = routing.pairs.map((pair, index) => {
      const spectra = pair.inputs.map((channel) => this.stft.inputSpectra[this.pairedChannels.indexOf(channel)]);
      return new PairMixer(arena, this.stft.fft, bands, pair, spectra, design.decorrelators[index], decoder);
    });
    this.tailFrames = shape.size + shape.hopFrames * Math.max(0, ...this.pairs.map((pair) => pair.longestDelayHops));

    this.synthesised = arena.planes(speakers.length);
    this.delayed = arena.planes(input.speakers.length);
    this.delayedPairedRows = this.pairedChannels.map((channel) => this.delayed.rows[channel]);
    this.pairedRows = [...this.delayedPairedRows];
    this.otherDelays = [...input.speakers.keys()]
      .filter((channel) => !this.pairedChannels.includes(channel))
      .map((channel) => ({ channel, delay: new Delay(arena, this.latencyFrames) }));

    const lfe = output.speakers.findIndex(isLfe);
    this.lfeFeed = lfe < 0 ? null : new LfeFeed(values, context, this.latencyFrames);
    const columns = [
      ...speakers,
      ...(lfe < 0 ? [] : [lfe]),
      ...input.speakers.map((_, channel) => output.speakers.length + channel),
    ];
    this.outputMatrix = new Mixer(
      outputMatrix.map((row) => columns.map((column) => row[column])),
      sampleRate,
    );
    this.outputMatrixRows = [...this.synthesised.rows, ...(this.lfeFeed?.output.rows ?? []), ...this.delayed.rows];
    this.transients = values.transients;
    this.mix = design.mix;
    this.applyMix();
  }

  process(input: Planes, output: Planes, frames: number): void {
    const { pairedChannels, pairedRows, otherDelays } = this;
    for (let index = 0; index < pairedChannels.length; index++) pairedRows[index] = input.rows[pairedChannels[index]];
    this.stft.process(pairedRows, this.synthesised.rows, frames, this.delayedPairedRows);
    if (!this.stft.synthesises) return;
    for (let index = 0; index < otherDelays.length; index++) {
      const { channel, delay } = otherDelays[index];
      delay.process(input.rows[channel], this.delayed.rows[channel], frames);
    }
    this.lfeFeed?.process(input, frames);
    this.outputMatrix.process(this.outputMatrixRows, output.rows, frames);
  }

  /** New gains start with the next frame, and the frames' overlap fades them in. */
  update(values: UpmixValues, mix: MixDesign): void {
    this.transients = values.transients;
    this.lfeFeed?.update(values);
    this.mix = mix;
    this.applyMix();
  }

  reset(): void {
    this.stft.reset();
    this.lfeFeed?.reset();
    for (const pair of this.pairs) pair.reset();
    for (const { delay } of this.otherDelays) delay.reset();
  }

  split(half: StageHalf, handover: Handover): void {
    this.stft.split(half, handover);
  }

  inspect(): UpmixView {
    const { routing, fold } = this.design;
    return inspectUpmix({
      output: this.context.output,
      routing,
      mix: this.mix,
      fold,
      mixers: this.pairs,
      bandsHz: this.bandsHz,
      powerScale: 4 / this.stft.fft.size ** 2,
    });
  }

  private applyMix(): void {
    for (let index = 0; index < this.pairs.length; index++) this.pairs[index].setMix(this.mix, index);
  }

  private mixFrame(): void {
    const { pairs, targets } = this;
    for (let index = 0; index < pairs.length; index++) pairs[index].mixFrame(this.transients, targets);
    for (let speaker = 0; speaker < targets.length; speaker++) {
      const target = targets[speaker];
      if (!target) continue;
      if (!target.isWritten) kernels.clearSamples(target.spectrum.pointer, 2 * target.spectrum.re.length);
      target.isWritten = false;
    }
  }
}

export function create(values: UpmixValues, context: StageContext, design: UpmixDesign | null): Stage<UpmixValues> {
  if (design?.dialogue) return new DialogueHold(new Upmix(values, context, design), context, design.dialogue);
  if (design) return new Upmix(values, context, design);
  const fold = diagonalMatrix(context.input.speakers.map(() => 1));
  const view: UpmixView = {
    bandsHz: [],
    pairs: [],
    speakerDirectPower: [],
    speakerDiffusePower: [],
    onset: 0,
    columns: [],
    steady: [],
    transient: [],
    blend: [],
    fold,
  };
  return { ...mixerStage(values, context.sampleRate, () => fold), inspect: () => view };
}
