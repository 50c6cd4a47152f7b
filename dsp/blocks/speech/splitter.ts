/** Takes the dialogue out of a block of channels. What is left of `delayed` is the background, so the two sum exactly. */
import type { Arena, Planes } from '../../kernels/arena.ts';
import type { Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { Delay } from '../delay.ts';
import { Stft } from '../stft.ts';
import { SpeechMask } from './mask.ts';
import type { SpeechWeights } from './weights.ts';

/** Decides which part of the searched channels is dialogue, given the share of speech in each bin of their sum. */
export interface DialoguePicker {
  readonly outputCount: number;
  pick(inputs: readonly Spectrum[], gains: Float32Array, outputs: readonly Spectrum[]): void;
  reset(): void;
}

/** What a picker needs to know of the spectra. */
export interface PickerSetup {
  readonly binCount: number;
  readonly hopS: number;
}

export class DialogueSplitter {
  readonly latencyFrames: number;
  /** A gain that changes spreads a sound over one frame. */
  readonly tailFrames: number;
  /** Every input channel, lined up with `dialogue`. */
  readonly delayed: Planes;
  /** A row for each of the picker's outputs. */
  readonly dialogue: Planes;
  private readonly mask: SpeechMask;
  private readonly picker: DialoguePicker;
  private readonly stft: Stft;
  private readonly searchGains: readonly number[];
  private readonly searchedGains: readonly number[];
  private readonly searchedRows: readonly Float32Array[];
  private readonly delayedSearchedRows: readonly Float32Array[];
  private readonly delays: readonly Delay[];
  private readonly sum: Spectrum;

  /** `searchGains` has each channel's gain in the signal that is searched. The picker gets the channels that have one. */
  constructor(
    arena: Arena,
    sampleRate: number,
    weights: SpeechWeights,
    searchGains: readonly number[],
    createPicker: (setup: PickerSetup) => DialoguePicker,
  ) {
    this.mask = new SpeechMask(arena, sampleRate, weights);
    const { analysis, gains, delayFrames } = this.mask;
    this.picker = createPicker({ binCount: gains.length, hopS: analysis.hopS });
    this.searchGains = searchGains;
    this.searchedGains = searchGains.filter((gain) => gain !== 0);
    this.stft = new Stft(arena, analysis.shape, this.searchedGains.length, this.picker.outputCount, () =>
      this.splitFrame(),
    );
    this.latencyFrames = delayFrames + this.stft.latencyFrames;
    this.tailFrames = analysis.shape.size;
    this.delayed = arena.planes(searchGains.length);
    this.dialogue = arena.planes(this.picker.outputCount);
    this.searchedRows = arena.planes(this.searchedGains.length).rows;
    this.delayedSearchedRows = this.delayed.rows.filter((_, channel) => searchGains[channel] !== 0);
    // The STFT delays the searched channels the rest of the way.
    this.delays = searchGains.map((gain) => new Delay(arena, gain === 0 ? this.latencyFrames : delayFrames));
    this.sum = this.stft.fft.createSpectrum(arena);
  }

  /** How far the gate is open, from near 0 to 1. */
  get speechPresence(): number {
    return this.mask.gate.gain;
  }

  process(input: readonly Float32Array[], frames: number): void {
    const { searchGains, searchedRows, delays } = this;
    this.mask.analysis.write(input, searchGains, frames);
    for (let channel = 0, searched = 0; channel < delays.length; channel++) {
      const target = searchGains[channel] === 0 ? this.delayed.rows[channel] : searchedRows[searched++];
      delays[channel].process(input[channel], target, frames);
    }
    this.stft.process(searchedRows, this.dialogue.rows, frames, this.delayedSearchedRows);
  }

  reset(): void {
    this.mask.reset();
    this.picker.reset();
    this.stft.reset();
    for (const delay of this.delays) delay.reset();
  }

  private splitFrame(): void {
    const { sum, searchedGains } = this;
    const { inputSpectra, outputSpectra } = this.stft;
    kernels.clearSamples(sum.pointer, 2 * sum.re.length);
    for (let row = 0; row < inputSpectra.length; row++) {
      kernels.addScaled(inputSpectra[row].pointer, sum.pointer, 2 * sum.re.length, searchedGains[row]);
    }
    this.mask.step(sum);
    this.picker.pick(inputSpectra, this.mask.gains, outputSpectra);
  }
}
