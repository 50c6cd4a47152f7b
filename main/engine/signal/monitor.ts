/** From the source and the chain's output to the device's outputs: comparison, solo, alignment or headphones, route. */
import { Mixer } from '../../../dsp/blocks/mixer.ts';
import type { Chain } from '../../../dsp/core/chain.ts';
import { isLfe } from '../../../dsp/core/layouts.ts';
import type { Matrix } from '../../../dsp/core/params.ts';
import { scrub } from '../../../dsp/core/scrub.ts';
import { dbToGain } from '../../../dsp/core/units.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { CheckNoise } from './check-noise.ts';
import { fade } from './fade.ts';
import { type Lane, PRE_ROLL_FADE_S, PRE_ROLL_S } from './handover.ts';
import { LoudnessMatch } from './loudness-match.ts';
import type { MonitorPlan } from './monitor-plan.ts';
import type { Program } from './program.ts';
import type { Rows } from './ring.ts';

/** The loudness match follows in steps that nobody hears. */
const MATCH_STEP_DB = 0.05;
/** Longer than a ramp or a handover takes. */
const EDIT_S = 0.1;

export interface MonitorSetup {
  readonly program: Program;
  /** The monitor's own stages, which it frees. */
  readonly stages: Chain;
  readonly plan: MonitorPlan;
  /** The device output that each of its rows plays on. */
  readonly outputs: readonly number[];
  readonly heardFrame: number;
  /** One that played the same source, and knows its loudness. */
  readonly earlier: Monitor | undefined;
}

export class Monitor implements Lane {
  readonly program: Program;
  readonly stages: Chain;
  frame: number;
  plan: MonitorPlan;
  matchGainDb = 0;
  private readonly arena = new Arena();
  private readonly outputs: readonly number[];
  /** The source's rows, the chain's, and the two of the speaker check. */
  private readonly inputs: Rows;
  private readonly parts: { readonly source: Rows; readonly processed: Rows; readonly noise: Rows };
  private readonly routed: Rows;
  private readonly match: LoudnessMatch;
  private readonly comparison: Mixer;
  private readonly route: Mixer;
  private noise: CheckNoise | null = null;
  private checkedSpeaker: string | null = null;
  private fadeProgress = 0;
  private relearnFrame: number = Number.POSITIVE_INFINITY;

  constructor({ program, stages, plan, outputs, heardFrame, earlier }: MonitorSetup) {
    const { arena } = this;
    const { sampleRate } = stages;
    const sourceCount = program.chain.input.rows.length;
    const signalCount = sourceCount + program.chain.output.rows.length;
    this.program = program;
    this.stages = stages;
    this.plan = plan;
    this.outputs = outputs;
    this.frame = heardFrame - Math.round(PRE_ROLL_S * sampleRate) - stages.latencyFrames;
    this.inputs = arena.planes(signalCount + 2).rows;
    this.parts = {
      source: this.inputs.slice(0, sourceCount),
      processed: this.inputs.slice(sourceCount, signalCount),
      noise: this.inputs.slice(signalCount),
    };
    this.routed = arena.planes(outputs.length).rows;
    this.match = new LoudnessMatch(arena, sampleRate, signalCount, plan.room, earlier?.match);
    this.match.setChoices(plan.choices);
    this.comparison = new Mixer(this.comparisonMatrix(), sampleRate);
    this.route = new Mixer(this.routeMatrix(), sampleRate);
    stages.reset();
  }

  /** Ramps to a plan with the same layouts. */
  setPlan(plan: MonitorPlan): void {
    this.plan = plan;
    this.match.setChoices(plan.choices);
    this.comparison.setMatrix(this.comparisonMatrix());
    this.route.setMatrix(this.routeMatrix());
  }

  /** Has the loudness match start afresh, once the edit has come through the chain. */
  chainEdited(): void {
    const { latencyFrames, sampleRate } = this.program.chain;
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
    const { inputs, parts, program, stages } = this;
    const frame = this.frame + stages.latencyFrames;
    const fadeStep = 1 / (PRE_ROLL_FADE_S * stages.sampleRate);
    program.read(frame, parts.processed, frames);
    program.feed.read(frame, parts.source, frames);
    this.noise?.fill(parts.noise, frames);
    scrub(inputs, frames);
    this.followLoudness(frames);
    this.comparison.process(inputs, stages.input.rows, frames);
    fade(stages.input.rows, frames, this.fadeProgress, fadeStep);
    this.fadeProgress += frames * fadeStep;
    stages.run(frames);
    this.route.process(stages.output.rows, this.routed, frames);
    this.frame += frames;
    return this.routed;
  }

  dispose(): void {
    this.stages.dispose();
    this.arena.dispose();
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
    const { matchLoudness, listenTo } = this.plan.settings;
    return matchLoudness ? this.match.gainDb(listenTo) : 0;
  }

  private comparisonMatrix(): Matrix {
    const { heard, room } = this.plan;
    this.matchGainDb = this.wantedMatchDb();
    const gain = dbToGain(this.matchGainDb);
    return room.speakers.map((speaker, row) => {
      const noise = Number(speaker.name === this.checkedSpeaker);
      return [...heard[row].map((cell) => gain * cell), ...(isLfe(speaker) ? [0, noise] : [noise, 0])];
    });
  }

  private routeMatrix(): Matrix {
    const { route, layout } = this.plan;
    return this.outputs.map((output) => route[output] ?? layout.speakers.map(() => 0));
  }
}
