/** One pass of the two networks over a signal: DTLN estimates the speech, and the detector says whether it is speech. */
import type { Arena } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import { DTLN_FRAME, DTLN_HOP, Dtln } from './dtln.ts';
import { shiftIn } from './layers.ts';
import { VoiceDetector } from './voice-detector.ts';
import type { SpeechWeights } from './weights.ts';

/** The networks depend on level, so they are fed at a steady −26 dBFS RMS. */
const FEED_RMS = 0.05;
/** The level is averaged over about this many steps, a second at 16 kHz. */
const LEVEL_STEPS = 125;
/** A sudden sound is fed at no more than 10 dB above the steady level. */
const MAX_POWER_RATIO = 10;
const MIN_POWER = 1e-10;
/** The detector gets this much of the mix with the estimate. On the estimate alone, it takes too much music for speech. */
const DETECTOR_MIX_SHARE = 0.4;
/** Input comes in multiples of this. */
const PIECE_FRAMES = DTLN_HOP / 2;

export class SpeechEstimator {
  /** The latest speech. It ends `lagFrames` before the input does. */
  readonly speech: Float32Array;
  private readonly dtln: Dtln;
  private readonly detector: VoiceDetector;
  private readonly frame: Float32Array;
  private readonly overlap: Float32Array;
  private readonly detectorInput: Float32Array;
  private pendingFrames = 0;
  private stepCount = 0;
  private meanPower = 0;

  constructor(arena: Arena, weights: SpeechWeights, keptFrames: number) {
    this.speech = arena.floats(keptFrames);
    this.dtln = new Dtln(arena, weights.dtln);
    this.detector = new VoiceDetector(arena, weights.detector);
    this.frame = arena.floats(DTLN_FRAME);
    this.overlap = arena.floats(DTLN_FRAME);
    this.detectorInput = arena.floats(DTLN_HOP);
  }

  get lagFrames(): number {
    return DTLN_FRAME - DTLN_HOP + this.pendingFrames;
  }

  get probability(): number {
    return this.detector.probability;
  }

  write(samples: Float32Array): void {
    for (let at = 0; at < samples.length; at += PIECE_FRAMES) {
      shiftIn(this.frame, samples, PIECE_FRAMES, at);
      this.pendingFrames = (this.pendingFrames + PIECE_FRAMES) % DTLN_HOP;
      if (this.pendingFrames === 0) this.step();
    }
  }

  reset(): void {
    this.dtln.reset();
    this.detector.reset();
    this.speech.fill(0);
    this.frame.fill(0);
    this.overlap.fill(0);
    this.pendingFrames = 0;
    this.stepCount = 0;
    this.meanPower = 0;
  }

  private step(): void {
    const { frame, overlap, detectorInput } = this;
    const power = kernels.dot(frame.byteOffset, frame.byteOffset, DTLN_FRAME) / DTLN_FRAME + MIN_POWER;
    this.stepCount = Math.min(LEVEL_STEPS, this.stepCount + 1);
    this.meanPower += (power - this.meanPower) / this.stepCount;
    const gain = FEED_RMS / Math.sqrt(Math.max(this.meanPower, power / MAX_POWER_RATIO));

    kernels.addScaled(this.dtln.run(frame, gain).byteOffset, overlap.byteOffset, DTLN_FRAME, 1 / gain);
    shiftIn(this.speech, overlap, DTLN_HOP);
    kernels.scale(overlap.byteOffset, detectorInput.byteOffset, DTLN_HOP, gain * (1 - DETECTOR_MIX_SHARE));
    kernels.addScaled(frame.byteOffset, detectorInput.byteOffset, DTLN_HOP, gain * DETECTOR_MIX_SHARE);
    this.detector.write(detectorInput);
    overlap.copyWithin(0, DTLN_HOP).fill(0, DTLN_FRAME - DTLN_HOP);
  }
}
