/** From the source and the chain's output to the device's outputs: comparison, solo, alignment or headphones, route, volume. */

import { Mixer } from '../../../dsp/blocks/mixer.ts';
import type { Chain, ChainLink } from '../../../dsp/core/chain.ts';
import { isLfe, type Layout } from '../../../dsp/core/layouts.ts';
import type { Matrix, ParamValue } from '../../../dsp/core/params.ts';
import { abilitiesOf } from '../../../dsp/core/plan.ts';
import { scrub } from '../../../dsp/core/scrub.ts';
import { dbToGain, wrapDeg } from '../../../dsp/core/units.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { kernels } from '../../../dsp/kernels/runtime.ts';
import { SILENT_DBFS } from '../../api/schemas/meters.ts';
import type { MonitorSettings, Route } from '../../api/schemas/monitor.ts';
import { FACING_FRONT, type HeadPose } from '../../api/schemas/tracker.ts';
import type { ChainPlayer } from './chain-player.ts';
import { CheckNoise } from './check-noise.ts';
import { PRE_ROLL_FADE_S, PRE_ROLL_S, type Renderer } from './crossfader.ts';
import { fade } from './fade.ts';
import { type Comparisons, LoudnessMatch } from './loudness-match.ts';
import type { Rows } from './ring.ts';

/** The loudness match follows in steps that nobody hears. */
const MATCH_STEP_DB = 0.05;
/** Longer than a ramp or a crossfade takes. */
const EDIT_S = 0.1;

/** The monitor's matrices, as control has worked them out. */
export interface MonitorMix {
  readonly settings: MonitorSettings;
  /** The speakers, real or virtual, that the comparison feeds. */
  readonly room: Layout;
  /** From the source's channels, then the chain's, to the room: without solo and mute, and as heard. */
  readonly comparisons: Comparisons;
  readonly heard: Matrix;
  /** What reaches the route. */
  readonly layout: Layout;
  readonly route: Route;
  /** On headphones, where the listener faces before the tracker's angles are added. */
  readonly restingHead: HeadPose | null;
}

export interface MonitorSetup {
  readonly player: ChainPlayer;
  /** The monitor's own stages, which it frees. */
  readonly stages: Chain;
  readonly mix: MonitorMix;
  readonly trackedPose: HeadPose;
  /** The device output that each of its rows plays on. */
  readonly outputs: readonly number[];
  readonly heardFrame: number;
  /** One that played the same source, and knows its loudness. */
  readonly earlier: Monitor | undefined;
}

export class Monitor implements Renderer {
  readonly player: ChainPlayer;
  readonly stages: Chain;
  frame: number;
  mix: MonitorMix;
  matchGainDb = 0;
  /** For how long no output has had a signal, whatever the volume. */
  silentFrames = 0;
  /** Where the listener faces. */
  readonly head = { ...FACING_FRONT };
  private readonly arena = new Arena();
  private readonly outputs: readonly number[];
  /** The source's rows, the chain's, and the two of the speaker check. */
  private readonly inputs: Rows;
  private readonly parts: { readonly source: Rows; readonly processed: Rows; readonly noise: Rows };
  private readonly routed: Rows;
  private readonly match: LoudnessMatch;
  private readonly comparison: Mixer;
  private readonly route: Mixer;
  private readonly comparisonGains: number[][];
  private readonly binaural: ChainLink | undefined;
  /** The binaural stage's values, into which each pose is written. */
  private posedValues: Record<string, ParamValue> = {};
  private trackedPose: HeadPose;
  private noise: CheckNoise | null = null;
  private checkedSpeaker: string | null = null;
  /** It is here, and not in the output stage, so that speakers and headphones each keep their own through a crossfade. */
  private volumeDb: number;
  private fadeProgress = 0;
  private relearnFrame: number = Number.POSITIVE_INFINITY;

  constructor({ player, stages, mix, trackedPose, outputs, heardFrame, earlier }: MonitorSetup) {
    const { arena } = this;
    const { sampleRate } = stages;
    const sourceCount = player.chain.input.rows.length;
    const signalCount = sourceCount + player.chain.output.rows.length;
    this.player = player;
    this.stages = stages;
    this.mix = mix;
    this.volumeDb = mix.settings.volumeDb;
    this.trackedPose = trackedPose;
    this.binaural = stages.links.find(({ planned }) => abilitiesOf(planned).isBinaural);
    this.outputs = outputs;
    this.frame = heardFrame - Math.round(PRE_ROLL_S * sampleRate) - stages.latencyFrames;
    this.inputs = arena.planes(signalCount + 2).rows;
    this.parts = {
      source: this.inputs.slice(0, sourceCount),
      processed: this.inputs.slice(sourceCount, signalCount),
      noise: this.inputs.slice(signalCount),
    };
    this.routed = arena.planes(outputs.length).rows;
    this.match = new LoudnessMatch(arena, sampleRate, signalCount, mix.room, earlier?.match);
    this.comparisonGains = mix.room.speakers.map(() => this.inputs.map(() => 0));
    this.comparison = new Mixer(this.comparisonMatrix(), sampleRate);
    this.route = new Mixer(this.routeMatrix(), sampleRate);
    this.setMix(mix);
    this.comparison.finishRamp();
    this.route.finishRamp();
    stages.reset();
  }

  /** Ramps to a mix with the same layouts. Call it after any update of the monitor's stages too. */
  setMix(mix: MonitorMix): void {
    this.mix = mix;
    this.volumeDb = mix.settings.volumeDb;
    this.match.setComparisons(mix.comparisons);
    this.comparison.setMatrix(this.comparisonMatrix());
    this.route.setMatrix(this.routeMatrix());
    this.posedValues = { ...this.binaural?.planned.values };
    this.turnHead(this.trackedPose);
  }

  /** Turning down never waits for a new monitor to be designed. */
  lowerVolume({ output, volumeDb }: MonitorSettings): void {
    if (output !== this.mix.settings.output || volumeDb >= this.volumeDb) return;
    this.volumeDb = volumeDb;
    this.route.setMatrix(this.routeMatrix());
  }

  /** A tracker sends a hundred poses a second, so they go straight to the running stage. */
  turnHead(tracked: HeadPose): void {
    const { head, posedValues } = this;
    const { restingHead } = this.mix;
    this.trackedPose = tracked;
    if (!restingHead) return;
    posedValues.yawDeg = head.yawDeg = wrapDeg(restingHead.yawDeg + tracked.yawDeg);
    posedValues.pitchDeg = head.pitchDeg = wrapDeg(restingHead.pitchDeg + tracked.pitchDeg);
    posedValues.rollDeg = head.rollDeg = wrapDeg(restingHead.rollDeg + tracked.rollDeg);
    this.binaural?.stage.update?.(posedValues);
  }

  /** Has the loudness match start afresh, once the edit has come through the chain. */
  chainEdited(): void {
    const { latencyFrames, sampleRate } = this.player.chain;
    this.relearnFrame = Math.min(this.relearnFrame, this.frame + latencyFrames + EDIT_S * sampleRate);
  }

  /** Plays calibrated noise on one speaker of the room. */
  check(speaker: string | null): void {
    if (speaker === this.checkedSpeaker) return;
    this.noise ??= new CheckNoise(this.arena, this.stages.sampleRate);
    this.checkedSpeaker = speaker;
    this.comparison.setMatrix(this.comparisonMatrix());
  }

  run(frames: number): Rows {
    const { inputs, parts, player, stages } = this;
    const frame = this.frame + stages.latencyFrames;
    const fadeStep = 1 / (PRE_ROLL_FADE_S * stages.sampleRate);
    player.read(frame, parts.processed, frames);
    player.readSource(frame, parts.source, frames);
    this.noise?.fill(parts.noise, frames);
    scrub(inputs, frames);
    this.followLoudness(frames);
    this.comparison.process(inputs, stages.input.rows, frames);
    fade(stages.input.rows, frames, this.fadeProgress, fadeStep);
    this.fadeProgress += frames * fadeStep;
    stages.runUnchecked(frames);
    this.route.process(stages.output.rows, this.routed, frames);
    this.countSilence(frames);
    this.frame += frames;
    return this.routed;
  }

  dispose(): void {
    this.stages.dispose();
    this.arena.dispose();
  }

  private countSilence(frames: number): void {
    const threshold = dbToGain(SILENT_DBFS + this.volumeDb);
    this.silentFrames += frames;
    for (let row = 0; row < this.routed.length && this.silentFrames > 0; row++) {
      if (kernels.peak(this.routed[row].byteOffset, frames) >= threshold) this.silentFrames = 0;
    }
  }

  private followLoudness(frames: number): void {
    if (this.frame >= this.relearnFrame) {
      this.match.relearn();
      this.relearnFrame = Number.POSITIVE_INFINITY;
    }
    this.match.process(this.inputs, frames);
    if (Math.abs(this.wantedMatchDb() - this.matchGainDb) > MATCH_STEP_DB)
      this.comparison.setMatrix(this.comparisonMatrix());
  }

  private wantedMatchDb(): number {
    const { matchLoudness, listenTo } = this.mix.settings;
    return matchLoudness ? this.match.gainDb(listenTo) : 0;
  }

  /** It is filled in place, since the loudness match changes it inside the loop. */
  private comparisonMatrix(): Matrix {
    const { heard, room } = this.mix;
    this.matchGainDb = this.wantedMatchDb();
    const gain = dbToGain(this.matchGainDb);
    for (let row = 0; row < heard.length; row++) {
      const gains = this.comparisonGains[row];
      const signalCount = heard[row].length;
      for (let column = 0; column < signalCount; column++) gains[column] = gain * heard[row][column];
      const isChecked = room.speakers[row].name === this.checkedSpeaker;
      gains[signalCount] = gains[signalCount + 1] = 0;
      if (isChecked) gains[signalCount + Number(isLfe(room.speakers[row]))] = 1;
    }
    return this.comparisonGains;
  }

  private routeMatrix(): Matrix {
    const { route, layout } = this.mix;
    const gain = dbToGain(this.volumeDb);
    return this.outputs.map((output) => layout.speakers.map((_, column) => gain * (route[output]?.[column] ?? 0)));
  }
}
