/** Measures the audio as it is made, and holds each frame back until that audio is heard. */

import type { SpeechWeights } from '../../../dsp/blocks/speech/weights.ts';
import type { Chain } from '../../../dsp/core/chain.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { type MeterFrame, type Watch, watchSchema } from '../../api/schemas/meters.ts';
import { Measurements } from '../realtime/measurements.ts';
import type { Monitor } from '../realtime/monitor.ts';

const FRAMES_PER_S = 30;

export interface MeterHost {
  /** The stages that the user asks for now, bypassed ones included. */
  stageTypes(): readonly string[];
  /** In a mix, the first of those are one stem's: how many, and the chain that runs them. */
  shownStem(): { readonly stageCount: number; readonly chain: Chain | null };
  limiterReductionDb(): number;
  onFrame(frame: MeterFrame): void;
}

/** A stage may reuse what `inspect` returns, and the frame is sent later. */
const viewsOf = (chain: Chain | null, firstIndex = 0): { index: number; type: string; view: object }[] =>
  (chain?.links ?? []).flatMap(({ planned: { index, type }, stage }) =>
    stage.inspect ? [{ index: firstIndex + index, type, view: structuredClone(stage.inspect()) }] : [],
  );

export class MeterFrames {
  private readonly host: MeterHost;
  private readonly waiting: { frame: MeterFrame; readonly timer: NodeJS.Timeout }[] = [];
  private measurements: Measurements | null = null;
  private watched: Watch = watchSchema.parse({});
  private speechWeights: SpeechWeights | null = null;
  private gatheredFrames = 0;

  constructor(host: MeterHost) {
    this.host = host;
  }

  watch(watch: Watch): void {
    this.watched = watch;
    this.measurements?.watch(watch);
    this.followDialogueWatch();
  }

  get needsSpeechWeights(): boolean {
    return this.watched.dialogue && !this.speechWeights;
  }

  setSpeechWeights(weights: SpeechWeights): void {
    this.speechWeights = weights;
    this.followDialogueWatch();
  }

  /** Frames that wait must not hand one stage's view to another that has taken its place. */
  stagesMoved(): void {
    for (const waiting of this.waiting)
      waiting.frame = { ...waiting.frame, stageViews: this.host.stageTypes().map(() => null) };
  }

  /** The chain's fold-down coefficients may have changed. */
  followChain(chain: Chain | undefined): void {
    if (chain && this.measurements?.fits(chain)) this.measurements.followChain(chain);
  }

  reset(): void {
    this.measurements?.reset();
  }

  /** The first of these frames will be heard in `heardInS`. */
  process(monitor: Monitor, frame: number, frames: number, heardInS: number): void {
    const { player } = monitor;
    const { sampleRate } = player.chain;
    const measurements = this.measurementsFor(player.chain);
    const periodFrames = Math.round(sampleRate / FRAMES_PER_S);
    for (let done = 0; done < frames; ) {
      const count = Math.min(frames - done, MAX_BLOCK_FRAMES, periodFrames - this.gatheredFrames);
      measurements.process(player, frame + done, count);
      done += count;
      this.gatheredFrames = (this.gatheredFrames + count) % periodFrames;
      if (this.gatheredFrames > 0) continue;
      const made = this.frameOf(monitor, player.feed.sourceFrameAt(frame + done) / sampleRate, true);
      // A frame is shown for a period, so it goes out as the middle of its audio is heard.
      const delayS = heardInS + (done - periodFrames / 2) / sampleRate;
      this.waiting.push({ frame: made, timer: setTimeout(this.sendOldest, 1000 * Math.max(0, delayS)) });
    }
  }

  /** Sends one frame with no audio in it, at once. */
  showStopped(monitor: Monitor): void {
    for (const { timer } of this.waiting.splice(0)) clearTimeout(timer);
    const measurements = this.measurementsFor(monitor.player.chain);
    measurements.watch(this.watched);
    // What was gathered since the last frame has been heard and is over.
    measurements.take(false);
    this.gatheredFrames = 0;
    this.host.onFrame(this.frameOf(monitor, 0, false));
  }

  private readonly sendOldest = (): void => {
    const oldest = this.waiting.shift();
    if (oldest) this.host.onFrame(oldest.frame);
  };

  private measurementsFor(chain: Chain): Measurements {
    if (this.measurements?.fits(chain)) return this.measurements;
    this.measurements?.dispose();
    this.measurements = new Measurements(chain, this.watched);
    this.followDialogueWatch();
    this.gatheredFrames = 0;
    return this.measurements;
  }

  private followDialogueWatch(): void {
    this.measurements?.watchDialogue(this.watched.dialogue ? this.speechWeights : null);
  }

  private frameOf(monitor: Monitor, positionS: number, playing: boolean): MeterFrame {
    const { chain } = monitor.player;
    const stem = this.host.shownStem();
    const views = [...viewsOf(stem.chain), ...viewsOf(chain, stem.stageCount)];
    return {
      positionS,
      playing,
      ...this.measurementsFor(chain).take(playing),
      stageViews: this.host
        .stageTypes()
        .map((wanted, place) => views.find(({ index, type }) => index === place && type === wanted)?.view ?? null),
      monitorViews: Object.fromEntries(viewsOf(monitor.stages).map(({ type, view }) => [type, view])),
      head: { ...monitor.head },
      matchGainDb: monitor.matchGainDb,
      monitorSilentS: playing ? monitor.silentFrames / monitor.stages.sampleRate : 0,
      limiterReductionDb: playing ? this.host.limiterReductionDb() : 0,
    };
  }
}
