/** BS.1770 loudness over the blocks that hold speech. The detector is Periphon's own, and not Dolby's. */
import type { SpeechWeights } from '../blocks/speech/weights.ts';
import type { Layout } from '../core/layouts.ts';
import type { Arena } from '../kernels/arena.ts';
import { BlockFeeder, type Channels } from './block-feeder.ts';
import { LoudnessMeter } from './loudness.ts';
import { NO_SPEECH, SpeechBlocks } from './speech-blocks.ts';
import { SpeechHistogram } from './speech-histogram.ts';

export { loadSpeechWeights } from '../blocks/speech/weights.ts';

export interface DialogueLoudness {
  /** −Infinity when no speech was found. */
  readonly dialogueLufs: number;
  /** The part of the duration that holds speech, from 0 to 1. */
  readonly speechShare: number;
}

/** More blocks than ever wait for the detector. */
const WAITING_BLOCKS = 64;

export class DialogueLoudnessMeter {
  private readonly programme: LoudnessMeter;
  private readonly feeder: BlockFeeder;
  private readonly detector: SpeechBlocks | null;
  private readonly certainties: number[] | undefined;
  private histogram = new SpeechHistogram();
  private readonly powers = new Float64Array(WAITING_BLOCKS);
  private measuredCount = 0;
  private judgedCount = 0;
  private earlierCount = 0;

  /**
   * `certainties`, if given empty, is filled with the detector's verdicts. Given those again, a meter measures the same
   * programme at another level without running the networks.
   */
  constructor(arena: Arena, sampleRate: number, layout: Layout, weights: SpeechWeights, certainties?: number[]) {
    this.certainties = certainties;
    this.detector = certainties?.length
      ? null
      : new SpeechBlocks(arena, sampleRate, layout, weights, (certainty) => {
          certainties?.push(certainty);
          this.judge(certainty);
        });
    this.programme = new LoudnessMeter(arena, sampleRate, layout, (power) => {
      this.powers[this.measuredCount++ % WAITING_BLOCKS] = power;
      if (!this.detector) this.judge(this.certainties?.[this.judgedCount] ?? NO_SPEECH);
    });
    this.feeder = new BlockFeeder(arena, layout.speakers.length, (rows, start, frames) => {
      this.programme.measure(rows, start, frames);
      this.detector?.process(rows, start, frames);
    });
  }

  /** Of what has been judged so far, which is all but the last 0.6 s. */
  get reading(): DialogueLoudness {
    const { blockCount, lufs } = this.histogram.read();
    return { dialogueLufs: lufs, speechShare: blockCount / Math.max(1, this.earlierCount + this.judgedCount) };
  }

  /** Measures the first `frames` of each channel, or all of them. */
  process(channels: Channels, frames: number = channels[0]?.length): void {
    this.feeder.feed(channels, frames);
  }

  /** Judges the last blocks, once the audio has ended. */
  finish(): DialogueLoudness {
    while (this.detector && this.judgedCount < this.measuredCount) this.detector.coast();
    return this.reading;
  }

  /** Counts the blocks of a finished meter too, as for an album's earlier tracks. */
  continueFrom(earlier: DialogueLoudnessMeter): void {
    this.histogram = earlier.histogram;
    this.earlierCount = earlier.earlierCount + earlier.judgedCount;
  }

  reset(): void {
    this.programme.reset();
    this.detector?.reset();
    this.histogram.reset();
    this.measuredCount = 0;
    this.judgedCount = 0;
    this.earlierCount = 0;
  }

  private judge(certainty: number): void {
    const power = this.powers[this.judgedCount++ % WAITING_BLOCKS];
    if (certainty !== NO_SPEECH) this.histogram.add(power, certainty);
  }
}
