/** Judges which of BS.1770's blocks (400 ms, one every 100 ms) hold speech. */
import { SpeechAnalysis } from '../blocks/speech/analysis.ts';
import { speechSearchGains } from '../blocks/speech/channels.ts';
import type { SpeechWeights } from '../blocks/speech/weights.ts';
import type { Layout } from '../core/layouts.ts';
import { clamp } from '../core/units.ts';
import type { Arena } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';

/** In place of a certainty, for a block without speech. */
export const NO_SPEECH = -1;

const STEPS_PER_S = 10;
const STEPS_PER_BLOCK = 4;
/** How late the estimate of the speech and the detector's probability are. */
const ESTIMATE_LAG_HOPS = 3;
const DETECTOR_LAG_HOPS = 10;
/** The detector is slow to notice that speech has ended, so a sound is certain only if it still says so this much later. */
const CERTAINTY_LAG_HOPS = 22;
const CERTAIN_PROBABILITY = { from: 0.8, to: 0.98 };
/** A block is speech if it passes either test. `share` is the part of its energy that DTLN takes for speech. */
const SPEECH_TESTS = [
  { probability: 0.8, share: 0.15 },
  { probability: 0.1, share: 0.9 },
];
/** A smaller share makes a block less certain. */
const CERTAIN_SHARE = 0.3;
/** Certainty is averaged over this many blocks to each side. */
const CONTEXT_BLOCKS = 4;
/** The blocks this close to speech count too: they hold the starts and ends of words. */
const EDGE_BLOCKS = 2;
/** The length of every ring: more than any of the spans above. */
const RING = 32;
const TINY = 1e-30;

const ring = (): Float64Array => new Float64Array(RING);
const slot = (index: number): number => index & (RING - 1);

function sumOf(values: Float64Array, first: number, count: number): number {
  let sum = 0;
  for (let index = first; index < first + count; index++) sum += values[slot(index)];
  return sum;
}

export class SpeechBlocks {
  private readonly analysis: SpeechAnalysis;
  private readonly searchGains: readonly number[];
  private readonly onBlock: (certainty: number) => void;
  private readonly hops = { power: ring(), speechPower: ring(), probability: ring() };
  /** Sums over each 100 ms. The last two are weighted by power. */
  private readonly steps = { power: ring(), speechPower: ring(), probability: ring(), certainty: ring() };
  /** `credit` is 0 for a block that is not speech. */
  private readonly blocks = { certainty: ring(), credit: ring() };
  private hopCount = 0;
  private stepCount = 0;

  /** `onBlock` gets each block's certainty, from 0 to 1 or NO_SPEECH, in order and about 0.6 s after the block's end. */
  constructor(
    arena: Arena,
    sampleRate: number,
    layout: Layout,
    weights: SpeechWeights,
    onBlock: (certainty: number) => void,
  ) {
    this.analysis = new SpeechAnalysis(arena, sampleRate, weights, 1);
    this.searchGains = speechSearchGains(layout);
    this.onBlock = onBlock;
  }

  /** The rows are in the kernels' memory, and `frames` is at most MAX_BLOCK_FRAMES. */
  process(rows: readonly Float32Array[], start: number, frames: number): void {
    this.analysis.write(rows, this.searchGains, frames, start);
    while (this.analysis.hasHop) {
      this.analysis.runHop();
      this.endHop(meanSquare(this.analysis.passes[0].hop));
    }
  }

  /** Moves on by a hop after the audio has ended. The detector keeps its last opinion. */
  coast(): void {
    this.endHop(0);
  }

  reset(): void {
    this.analysis.reset();
    for (const group of [this.hops, this.steps, this.blocks]) for (const values of Object.values(group)) values.fill(0);
    this.hopCount = 0;
    this.stepCount = 0;
  }

  private endHop(inputPower: number): void {
    const { hops, steps, analysis } = this;
    const own = analysis.passes[0];
    const slow = analysis.passes[1];
    const { probability } = analysis;
    const now = this.hopCount++;
    hops.power[slot(now)] = inputPower;
    hops.speechPower[slot(now)] = Math.max(meanSquare(own.estimator.speech), meanSquare(slow.estimator.speech));
    hops.probability[slot(now)] = probability;

    const hop = now - CERTAINTY_LAG_HOPS;
    if (hop * analysis.hopS * STEPS_PER_S >= this.stepCount + 1) this.endStep();
    const step = slot(this.stepCount);
    const power = hops.power[slot(hop)];
    const { from, to } = CERTAIN_PROBABILITY;
    steps.power[step] += power;
    steps.speechPower[step] += Math.min(power, hops.speechPower[slot(hop + ESTIMATE_LAG_HOPS)]);
    steps.probability[step] += power * hops.probability[slot(hop + DETECTOR_LAG_HOPS)];
    steps.certainty[step] += power * clamp((probability - from) / (to - from), 0, 1);
  }

  private endStep(): void {
    const { steps, blocks } = this;
    const block = ++this.stepCount - STEPS_PER_BLOCK;
    const next = slot(this.stepCount);
    steps.power[next] = steps.speechPower[next] = steps.probability[next] = steps.certainty[next] = 0;
    if (block < 0) return;
    const power = sumOf(steps.power, block, STEPS_PER_BLOCK) + TINY;
    const share = sumOf(steps.speechPower, block, STEPS_PER_BLOCK) / power;
    const probability = sumOf(steps.probability, block, STEPS_PER_BLOCK) / power;
    blocks.certainty[slot(block)] = sumOf(steps.certainty, block, STEPS_PER_BLOCK) / power;
    blocks.credit[slot(block)] = isSpeech(probability, share) ? Math.min(1, share / CERTAIN_SHARE) : 0;

    const judged = block - CONTEXT_BLOCKS;
    if (judged < 0) return;
    const span = 2 * CONTEXT_BLOCKS + 1;
    const certainty = (blocks.credit[slot(judged)] * sumOf(blocks.certainty, judged - CONTEXT_BLOCKS, span)) / span;
    this.onBlock(sumOf(blocks.credit, judged - EDGE_BLOCKS, 2 * EDGE_BLOCKS + 1) > 0 ? certainty : NO_SPEECH);
  }
}

function isSpeech(probability: number, share: number): boolean {
  for (const test of SPEECH_TESTS) if (probability > test.probability && share > test.share) return true;
  return false;
}

const meanSquare = ({ byteOffset, length }: Float32Array): number =>
  kernels.dot(byteOffset, byteOffset, length) / length;
