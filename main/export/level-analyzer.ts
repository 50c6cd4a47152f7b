/** Measures the levels that `analyze` and the report show. */
import { channelNames, type Layout } from '../../dsp/core/layouts.ts';
import { gainToDb } from '../../dsp/core/units.ts';
import type { Arena } from '../../dsp/kernels/arena.ts';
import { LoudnessMeter } from '../../dsp/meters/loudness.ts';
import { PeakMeter } from '../../dsp/meters/peak.ts';
import type { Block } from '../render/blocks.ts';

/** Silence, or too little audio to tell, is −Infinity. */
export interface Levels {
  readonly channelNames: readonly string[];
  readonly rmsDb: readonly number[];
  readonly samplePeakDbfs: readonly number[];
  readonly channelTruePeakDbtp: readonly number[];
  readonly truePeakDbtp: number;
  readonly integratedLufs: number;
  readonly loudnessRangeLu: number;
  readonly maxMomentaryLufs: number;
  readonly maxShortTermLufs: number;
}

/** The highest readings since the point before. */
export interface LoudnessPoint {
  readonly timeS: number;
  readonly momentaryLufs: number;
  readonly shortTermLufs: number;
}

const MAX_POINTS = 1600;

function merge(earlier: LoudnessPoint, later: LoudnessPoint): LoudnessPoint {
  return {
    timeS: later.timeS,
    momentaryLufs: Math.max(earlier.momentaryLufs, later.momentaryLufs),
    shortTermLufs: Math.max(earlier.shortTermLufs, later.shortTermLufs),
  };
}

export class LevelAnalyzer {
  /** Decimated as it grows, so that any duration takes the same memory. */
  history: LoudnessPoint[] = [];
  private readonly sampleRate: number;
  private readonly layout: Layout;
  private readonly loudness: LoudnessMeter;
  private readonly peaks: PeakMeter;
  private frames = 0;
  private stepS = 0.1;
  private pending: LoudnessPoint | null = null;

  constructor(arena: Arena, sampleRate: number, layout: Layout) {
    this.sampleRate = sampleRate;
    this.layout = layout;
    this.loudness = new LoudnessMeter(arena, sampleRate, layout);
    this.peaks = new PeakMeter(arena, sampleRate, layout.speakers.length);
  }

  process({ rows, frames }: Block): void {
    this.loudness.process(rows, frames);
    this.peaks.process(rows, frames);
    this.frames += frames;
    const { momentaryLufs, shortTermLufs } = this.loudness;
    const now = { timeS: this.frames / this.sampleRate, momentaryLufs, shortTermLufs };
    this.pending = merge(this.pending ?? now, now);
    if (now.timeS < (this.history.length + 1) * this.stepS) return;
    this.history.push(this.pending);
    this.pending = null;
    if (this.history.length < MAX_POINTS) return;
    this.history = this.history.flatMap((point, index, all) => (index % 2 ? [merge(all[index - 1], point)] : []));
    this.stepS *= 2;
  }

  finish(): Levels {
    const { peaks, loudness, layout } = this;
    peaks.finish();
    return {
      channelNames: channelNames(layout),
      rmsDb: layout.speakers.map((_, channel) => gainToDb(peaks.rms(channel))),
      samplePeakDbfs: Array.from(peaks.samplePeaks, gainToDb),
      channelTruePeakDbtp: Array.from(peaks.truePeaks, gainToDb),
      truePeakDbtp: gainToDb(peaks.truePeak),
      integratedLufs: loudness.integratedLufs,
      loudnessRangeLu: loudness.rangeLu,
      maxMomentaryLufs: loudness.maxMomentaryLufs,
      maxShortTermLufs: loudness.maxShortTermLufs,
    };
  }
}
