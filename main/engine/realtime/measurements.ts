/** Every measurement of a meter frame, for one pair of layouts. */
import { Mixer } from '../../../dsp/blocks/mixer.ts';
import type { SpeechWeights } from '../../../dsp/blocks/speech/weights.ts';
import type { Chain } from '../../../dsp/core/chain.ts';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import type { Layout } from '../../../dsp/core/layouts.ts';
import { scrub } from '../../../dsp/core/scrub.ts';
import { gainToDb } from '../../../dsp/core/units.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { kernels } from '../../../dsp/kernels/runtime.ts';
import { CorrelationMeter } from '../../../dsp/meters/correlation.ts';
import { DialogueLoudnessMeter } from '../../../dsp/meters/dialogue-loudness.ts';
import { LoudnessMeter } from '../../../dsp/meters/loudness.ts';
import { NullMeter } from '../../../dsp/meters/null-meter.ts';
import { PeakMeter } from '../../../dsp/meters/peak.ts';
import { SpectrumMeter } from '../../../dsp/meters/spectrum.ts';
import { foldDownOfChain } from '../../../dsp/stages/upmix/fold-down-of-chain.ts';
import {
  type Levels,
  type MeterFrame,
  SPECTRUM_BANDS,
  SPECTRUM_RANGE_HZ,
  type Watch,
} from '../../api/schemas/meters.ts';
import type { ChainPlayer } from './chain-player.ts';
import type { Rows } from './ring.ts';

const STEREO = parseLayout('2.0');
const BANDS = { count: SPECTRUM_BANDS, rangeHz: SPECTRUM_RANGE_HZ };
const GONIOMETER_PAIRS = 256;
/** The goniometer takes a run of samples close enough together to be joined by lines. */
const GONIOMETER_RATE_HZ = 24_000;

export type Measured = Omit<
  MeterFrame,
  | 'positionS'
  | 'playing'
  | 'stageViews'
  | 'monitorViews'
  | 'head'
  | 'matchGainDb'
  | 'limiterReductionDb'
  | 'monitorSilentS'
>;

const finite = (levelDb: number): number | null => (Number.isFinite(levelDb) ? levelDb : null);

/** Peak and RMS since they were last taken. */
class LevelTap {
  readonly rows: Rows;
  private readonly layout: Layout;
  private readonly peaks: Float64Array;
  private readonly energies: Float64Array;
  private frames = 0;

  constructor(arena: Arena, layout: Layout) {
    this.layout = layout;
    this.rows = arena.planes(layout.speakers.length).rows;
    this.peaks = new Float64Array(this.rows.length);
    this.energies = new Float64Array(this.rows.length);
  }

  process(frames: number): void {
    scrub(this.rows, frames);
    for (let row = 0; row < this.rows.length; row++) {
      const samples = this.rows[row].byteOffset;
      this.peaks[row] = Math.max(this.peaks[row], kernels.peak(samples, frames));
      this.energies[row] += kernels.dot(samples, samples, frames);
    }
    this.frames += frames;
  }

  take(): Levels {
    const rms = Array.from(this.energies, (energy) => Math.sqrt(energy / Math.max(1, this.frames)));
    const levels = { layout: this.layout.name, peaks: [...this.peaks], rms };
    this.peaks.fill(0);
    this.energies.fill(0);
    this.frames = 0;
    return levels;
  }
}

interface Watched {
  readonly arena: Arena;
  readonly inputs: SpectrumMeter | null;
  readonly outputs: SpectrumMeter | null;
  readonly correlations: CorrelationMeter | null;
}

export class Measurements {
  private readonly arena = new Arena();
  private readonly sampleRate: number;
  private readonly layouts: { readonly input: Layout; readonly output: Layout };
  private readonly input: LevelTap;
  private readonly output: LevelTap;
  private readonly loudness: LoudnessMeter;
  private readonly peak: PeakMeter;
  private readonly correlation: CorrelationMeter;
  private readonly foldNull: NullMeter;
  private readonly stereo: Rows;
  private readonly folded: Rows;
  private readonly pairs = new Float32Array(2 * GONIOMETER_PAIRS);
  private pairCount = 0;
  private nextPairAt = 0;
  private folds: { readonly stereo: Mixer; readonly source: Mixer | null };
  private watched: Watched | null = null;
  private dialogue: { readonly arena: Arena; readonly meter: DialogueLoudnessMeter } | null = null;

  constructor(chain: Chain, watch: Watch) {
    const { arena } = this;
    const { sampleRate, inputLayout: input, outputLayout: output } = chain;
    this.sampleRate = sampleRate;
    this.layouts = { input, output };
    this.input = new LevelTap(arena, input);
    this.output = new LevelTap(arena, output);
    this.loudness = new LoudnessMeter(arena, sampleRate, output);
    this.peak = new PeakMeter(arena, sampleRate, output.speakers.length);
    this.correlation = new CorrelationMeter(sampleRate, 2);
    this.foldNull = new NullMeter(sampleRate);
    this.stereo = arena.planes(2).rows;
    this.folded = arena.planes(input.speakers.length).rows;
    this.folds = this.foldsOf(chain);
    this.watch(watch);
  }

  fits({ sampleRate, inputLayout, outputLayout }: Chain): boolean {
    const { input, output } = this.layouts;
    return sampleRate === this.sampleRate && inputLayout.name === input.name && outputLayout.name === output.name;
  }

  watch({ spectrumInputs, spectrumOutputs, correlations }: Watch): void {
    const { sampleRate } = this;
    const arena = new Arena();
    const spectrumOf = (channels: readonly number[]): SpectrumMeter | null =>
      channels.length > 0 ? new SpectrumMeter(arena, sampleRate, channels, BANDS) : null;
    this.watched?.arena.dispose();
    this.watched = {
      arena,
      inputs: spectrumOf(spectrumInputs),
      outputs: spectrumOf(spectrumOutputs),
      correlations: correlations ? new CorrelationMeter(sampleRate, this.output.rows.length) : null,
    };
  }

  /** Starts measuring the dialogue's loudness, or with `null` stops. A running measurement goes on. */
  watchDialogue(weights: SpeechWeights | null): void {
    if (!weights) {
      this.dialogue?.arena.dispose();
      this.dialogue = null;
    } else if (!this.dialogue) {
      const arena = new Arena();
      this.dialogue = { arena, meter: new DialogueLoudnessMeter(arena, this.sampleRate, this.layouts.output, weights) };
    }
  }

  /** The chain's fold-down coefficients may have changed. */
  followChain(chain: Chain): void {
    this.folds = this.foldsOf(chain);
  }

  process(player: ChainPlayer, frame: number, frames: number): void {
    const { input, output, stereo, folded, watched } = this;
    player.readSource(frame, input.rows, frames);
    player.read(frame, output.rows, frames);
    input.process(frames);
    output.process(frames);
    this.loudness.process(output.rows, frames);
    this.dialogue?.meter.process(output.rows, frames);
    this.peak.process(output.rows, frames);
    this.folds.stereo.process(output.rows, stereo, frames);
    this.correlation.process(stereo, frames);
    this.gatherPairs(frames);
    if (this.folds.source) {
      this.folds.source.process(output.rows, folded, frames);
      this.foldNull.process(folded, input.rows, frames);
    }
    watched?.inputs?.process(input.rows, frames);
    watched?.outputs?.process(output.rows, frames);
    watched?.correlations?.process(output.rows, frames);
  }

  /** With nothing playing, only what was gathered over the whole run stands. */
  take(isPlaying: boolean): Measured {
    const { loudness, watched } = this;
    const goniometer = Array.from(
      this.pairs.subarray(0, 2 * this.pairCount),
      (sample) => Math.round(1e5 * sample) / 1e5,
    );
    this.pairCount = 0;
    const dialogue = this.dialogue?.meter.reading;
    return {
      input: this.input.take(),
      output: this.output.take(),
      loudness: {
        momentaryLufs: isPlaying ? finite(loudness.momentaryLufs) : null,
        shortTermLufs: isPlaying ? finite(loudness.shortTermLufs) : null,
        integratedLufs: finite(loudness.integratedLufs),
        rangeLu: finite(loudness.rangeLu),
        truePeakDbtp: finite(gainToDb(this.peak.truePeak)),
      },
      dialogue: dialogue ? { ...dialogue, dialogueLufs: finite(dialogue.dialogueLufs) } : null,
      foldDownNullDb: isPlaying ? this.foldNull.nullDb : null,
      correlation: isPlaying ? this.correlation.between(0, 1) : null,
      goniometer,
      correlations: watched?.correlations?.matrix().map((cell) => Math.round(1000 * cell) / 1000) ?? null,
      inputSpectra: watched?.inputs?.levelsDb() ?? [],
      outputSpectra: watched?.outputs?.levelsDb() ?? [],
    };
  }

  reset(): void {
    this.loudness.reset();
    this.dialogue?.meter.reset();
    this.peak.reset();
  }

  dispose(): void {
    this.watchDialogue(null);
    this.watched?.arena.dispose();
    this.arena.dispose();
  }

  private foldsOf({ links }: Chain): Measurements['folds'] {
    const { input, output } = this.layouts;
    const stages = links.map(({ planned }) => planned);
    const foldTo = (layout: Layout): Mixer => new Mixer(foldDownOfChain(stages, output, layout), this.sampleRate);
    return { stereo: foldTo(STEREO), source: output.speakers.length >= input.speakers.length ? foldTo(input) : null };
  }

  private gatherPairs(frames: number): void {
    const stride = Math.max(1, Math.round(this.sampleRate / GONIOMETER_RATE_HZ));
    let at = this.nextPairAt;
    for (; at < frames && this.pairCount < GONIOMETER_PAIRS; at += stride, this.pairCount++) {
      this.pairs[2 * this.pairCount] = this.stereo[0][at];
      this.pairs[2 * this.pairCount + 1] = this.stereo[1][at];
    }
    this.nextPairAt = Math.max(0, at - frames);
  }
}
