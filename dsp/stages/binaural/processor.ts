/** Speakers and the room's paths are mixed to one row for each direction, and each row is convolved with its HRTF pair. */
import { Delay } from '../../blocks/delay.ts';
import { directionOf } from '../../blocks/directions.ts';
import { denseFeeds, densePathGains, Fdn } from '../../blocks/fdn.ts';
import { Mixer } from '../../blocks/mixer.ts';
import { isLfe } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import { dbToGain } from '../../core/units.ts';
import type { Planes } from '../../kernels/arena.ts';
import { isSameRoom, type Room, roomPower } from '../room/rooms.ts';
import type { TunedRoom } from '../room/tuning.ts';
import type { BinauralValues } from './declaration.ts';
import type { BinauralDesign } from './design.ts';
import { HrtfConvolver } from './hrtf-convolver.ts';
import { findMirrors, type VirtualSpeaker } from './scene.ts';
import { sumsAndDifferences } from './sum-difference-filters.ts';
import type { BinauralView } from './view.ts';

export { design, designUpdate } from './design.ts';

/** The earliest ear hears a sound this long after the input, so that a file's first sample keeps its whole attack. */
const FIRST_ARRIVAL_S = 0.00025;

/** From mid, side and LFE to the ears. */
const EAR_MATRIX: Matrix = [
  [1, 1, 1],
  [1, -1, 1],
];

interface TravelDelay {
  readonly channel: number;
  readonly delay: Delay;
  readonly row: Float32Array;
}

class Binaural implements Stage<BinauralValues> {
  readonly latencyFrames: number;
  private readonly design: BinauralDesign;
  private readonly isLfe: readonly boolean[];
  private readonly mirrors: readonly number[];
  private readonly travelDelays: readonly TravelDelay[];
  private readonly longestTravelFrames: number;
  private readonly fdn: Fdn | null;
  /** The inputs, and then the room's paths. */
  private readonly sources: Float32Array[];
  /** A row for each direction, and then one for LFE. */
  private readonly directions: readonly Float32Array[];
  /** Mid, side and LFE. */
  private readonly midSideLfe: readonly Float32Array[];
  /** From `sources` to `directions`, before `sourceGains`. */
  private readonly routing: Matrix;
  private readonly sourceGains: Float64Array;
  private readonly directionMixer: Mixer;
  private readonly convolver: HrtfConvolver;
  private readonly lfeDelay: Delay | null;
  /** Of `midSideLfe`. */
  private readonly earGains = Float64Array.of(1, 1, 0);
  private readonly earMixer: Mixer;
  private room: Room | null;
  private lfeDb: number | null;

  constructor(values: BinauralValues, { arena, sampleRate, input }: StageContext, design: BinauralDesign) {
    const { hrtf, speakers, phantom, echoes, echoShares, tunedRoom, feedback } = design;
    const placed = phantom ? [...speakers, phantom] : speakers;
    this.design = design;
    this.room = tunedRoom?.room ?? null;
    this.lfeDb = values.lfeDb;
    this.isLfe = input.speakers.map(isLfe);
    this.mirrors = [...findMirrors(speakers), ...findMirrors(echoes).map((index) => speakers.length + index)];
    this.travelDelays = placed
      .filter(({ delayS }) => delayS > 0)
      .map(({ channel, delayS }) => ({
        channel,
        delay: new Delay(arena, Math.round(delayS * sampleRate)),
        row: arena.planes(1).rows[0],
      }));
    this.longestTravelFrames = Math.round(Math.max(0, ...placed.map(({ delayS }) => delayS)) * sampleRate);

    const feeds = feedback ? design.feeds : denseFeeds(this.isLfe.map((lfe) => !lfe));
    this.fdn = tunedRoom && new Fdn(arena, { feeds, feedback, bandShares: echoShares }, tunedRoom.tuning);
    this.sources = [...this.isLfe.map(() => new Float32Array(0)), ...(this.fdn?.paths ?? [])];
    this.directions = arena.planes(this.mirrors.length + 1).rows;
    this.midSideLfe = [...arena.planes(2).rows, this.directions[this.mirrors.length]];
    this.routing = this.routeSources(placed);
    this.sourceGains = new Float64Array(this.sources.length);
    this.directionMixer = new Mixer(this.routing, sampleRate, this.balanceRoom());
    this.convolver = new HrtfConvolver(arena, design, this.mirrors, sampleRate, values);
    this.earMixer = new Mixer(EAR_MATRIX, sampleRate, this.balanceLfe());

    const onsetFrames = this.convolver.hopFrames + this.convolver.leadFrames;
    const meanArrivalS = hrtf.arrivalsS.reduce((sum, arrival) => sum + arrival, 0) / hrtf.arrivalsS.length;
    this.latencyFrames = onsetFrames - Math.round(FIRST_ARRIVAL_S * sampleRate);
    this.lfeDelay = this.isLfe.includes(true)
      ? new Delay(arena, onsetFrames + Math.round(meanArrivalS * sampleRate))
      : null;
  }

  get tailFrames(): number {
    return this.convolver.tapCount + this.longestTravelFrames + (this.fdn?.tailFrames ?? 0);
  }

  process(input: Planes, output: Planes, frames: number): void {
    const { sources, travelDelays, directions, midSideLfe } = this;
    for (let channel = 0; channel < input.rows.length; channel++) sources[channel] = input.rows[channel];
    for (let index = 0; index < travelDelays.length; index++) {
      const { channel, delay, row } = travelDelays[index];
      delay.process(sources[channel], row, frames);
      sources[channel] = row;
    }
    this.fdn?.process(sources, frames);
    this.directionMixer.process(sources, directions, frames);
    this.convolver.process(directions, midSideLfe, frames);
    this.lfeDelay?.process(midSideLfe[2], midSideLfe[2], frames);
    this.earMixer.process(midSideLfe, output.rows, frames);
  }

  /** It allocates nothing. With no `tuned`, as for a head tracker's pose, the room stays as it is. */
  update(values: BinauralValues, tuned?: TunedRoom | null): void {
    this.convolver.turnTo(values);
    if (tuned && !isSameRoom(tuned.room, this.room)) {
      this.room = tuned.room;
      this.fdn?.retune(tuned.tuning);
      this.directionMixer.setMatrix(this.routing, this.balanceRoom());
    }
    if (values.lfeDb !== this.lfeDb) {
      this.lfeDb = values.lfeDb;
      this.earMixer.setMatrix(EAR_MATRIX, this.balanceLfe());
    }
  }

  reset(): void {
    for (const { delay } of this.travelDelays) delay.reset();
    this.fdn?.reset();
    this.directionMixer.finishRamp();
    this.convolver.reset();
    this.lfeDelay?.reset();
    this.earMixer.finishRamp();
  }

  inspect(): BinauralView {
    const { hrtf, speakers, echoes, feedback } = this.design;
    return {
      room: this.room,
      head: { name: hrtf.name, directionCount: hrtf.vectors.length / 3, sampleRate: hrtf.measuredRate },
      ...this.convolver.pose.toPose(),
      roomDirections: (feedback ? speakers : echoes).map(({ vector }) => directionOf(vector)),
      filterCount: this.convolver.filterCount,
    };
  }

  /** Each speaker takes its inputs, and its own path if it has one. The room's directions share out the dense paths. */
  private routeSources(placed: readonly VirtualSpeaker[]): Matrix {
    const { feeds, echoes, feedback } = this.design;
    const distanceGains = this.isLfe.map((_, input) => placed.find(({ channel }) => channel === input)?.gain ?? 0);
    const rows = [
      ...feeds.map((row, speaker) => [
        ...row.map((gain, input) => gain * distanceGains[input]),
        ...(this.fdn?.paths ?? []).map((_, path) => Number(feedback !== null && path === speaker)),
      ]),
      ...echoes.map((_, echo) => [...this.isLfe.map(() => 0), ...densePathGains(echo, echoes.length)]),
    ];
    return [...sumsAndDifferences(rows, this.mirrors), this.sources.map((_, column) => (this.isLfe[column] ? 1 : 0))];
  }

  /** Direct sound and room together are as loud as the input, whatever the HRTF, the room and the distances. */
  private balanceRoom(): Float64Array {
    const { speakerPower, placedPower, echoPower } = this.design;
    const reverberantPower = speakerPower * roomPower(this.room);
    const level = 1 / Math.sqrt(placedPower + reverberantPower);
    for (let input = 0; input < this.isLfe.length; input++) this.sourceGains[input] = this.isLfe[input] ? 1 : level;
    return this.sourceGains.fill(level * Math.sqrt(reverberantPower / echoPower), this.isLfe.length);
  }

  private balanceLfe(): Float64Array {
    this.earGains[2] = (dbToGain(this.lfeDb) * this.design.hrtf.bassGain) / Math.sqrt(this.design.speakerPower);
    return this.earGains;
  }
}

export function create(values: BinauralValues, context: StageContext, design: BinauralDesign): Stage<BinauralValues> {
  return new Binaural(values, context, design);
}
