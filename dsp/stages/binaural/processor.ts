/** Speakers and the room's paths are mixed to one row for each direction, and each row goes through the head. */
import { Delay } from '../../blocks/delay.ts';
import { Fdn } from '../../blocks/fdn.ts';
import { directionOf } from '../../blocks/head/directions.ts';
import { Mixer } from '../../blocks/mixer.ts';
import { isLfe } from '../../core/layouts.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import { dbToGain } from '../../core/units.ts';
import type { Planes } from '../../kernels/arena.ts';
import { isSameRoom, type Room, roomOf, roomPower } from '../room/rooms.ts';
import type { BinauralValues } from './declaration.ts';
import type { BinauralDesign } from './design.ts';
import { Ears } from './ears.ts';
import { sumsAndDifferences } from './mirrored-filters.ts';
import { findMirrors } from './scene.ts';
import type { BinauralView } from './view.ts';

export { design } from './design.ts';

/** The earliest ear hears a sound this long after the input, so that a file's first sample keeps its whole attack. */
const FIRST_ARRIVAL_S = 0.00025;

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
  private readonly heard: readonly Float32Array[];
  private readonly directionMixer: Mixer;
  private readonly ears: Ears;
  private readonly lfeDelay: Delay | null;
  private readonly earMixer: Mixer;
  private room: Room | null;
  private lfeDb: number | null;

  constructor(values: BinauralValues, { arena, sampleRate, input }: StageContext, design: BinauralDesign) {
    const { head, speakers, echoes, echoShares } = design;
    this.design = design;
    this.room = roomOf(values);
    this.lfeDb = values.lfeDb;
    this.isLfe = input.speakers.map(isLfe);
    this.mirrors = [...findMirrors(speakers), ...findMirrors(echoes).map((index) => speakers.length + index)];
    this.travelDelays = speakers
      .filter(({ delayS }) => delayS > 0)
      .map(({ channel, delayS }) => ({
        channel,
        delay: new Delay(arena, Math.round(delayS * sampleRate)),
        row: arena.planes(1).rows[0],
      }));
    this.longestTravelFrames = Math.round(Math.max(0, ...speakers.map(({ delayS }) => delayS)) * sampleRate);

    const feeds = this.isLfe.map((lfe) => !lfe);
    this.fdn =
      this.room && new Fdn(arena, { sampleRate, feeds, outputCount: echoes.length, bandShares: echoShares }, this.room);
    this.sources = [...feeds.map(() => new Float32Array(0)), ...(this.fdn?.paths ?? [])];
    this.directions = arena.planes(this.mirrors.length + 1).rows;
    this.heard = [...arena.planes(2).rows, this.directions[this.mirrors.length]];
    this.directionMixer = new Mixer(this.directionMatrix(), sampleRate);
    this.ears = new Ears(arena, design, this.mirrors, sampleRate, values);
    this.earMixer = new Mixer(this.earMatrix(), sampleRate);

    const onsetFrames = this.ears.hopFrames + this.ears.leadFrames;
    const meanArrivalS = head.arrivalsS.reduce((sum, arrival) => sum + arrival, 0) / head.arrivalsS.length;
    this.latencyFrames = onsetFrames - Math.round(FIRST_ARRIVAL_S * sampleRate);
    this.lfeDelay = this.isLfe.includes(true)
      ? new Delay(arena, onsetFrames + Math.round(meanArrivalS * sampleRate))
      : null;
  }

  get tailFrames(): number {
    return this.ears.tapCount + this.longestTravelFrames + (this.fdn?.tailFrames ?? 0);
  }

  process(input: Planes, output: Planes, frames: number): void {
    const { sources, travelDelays, directions, heard } = this;
    for (let channel = 0; channel < input.rows.length; channel++) sources[channel] = input.rows[channel];
    for (let index = 0; index < travelDelays.length; index++) {
      const { channel, delay, row } = travelDelays[index];
      delay.process(sources[channel], row, frames);
      sources[channel] = row;
    }
    this.fdn?.process(sources, frames);
    this.directionMixer.process(sources, directions, frames);
    this.ears.process(directions, heard, frames);
    this.lfeDelay?.process(heard[2], heard[2], frames);
    this.earMixer.process(heard, output.rows, frames);
  }

  update(values: BinauralValues): void {
    this.ears.turnTo(values);
    const room = roomOf(values);
    if (room && !isSameRoom(room, this.room)) {
      this.room = room;
      this.fdn?.setDecay(room);
      this.directionMixer.setMatrix(this.directionMatrix());
    }
    if (values.lfeDb !== this.lfeDb) {
      this.lfeDb = values.lfeDb;
      this.earMixer.setMatrix(this.earMatrix());
    }
  }

  reset(): void {
    for (const { delay } of this.travelDelays) delay.reset();
    this.fdn?.reset();
    this.directionMixer.finishRamp();
    this.ears.reset();
    this.lfeDelay?.reset();
    this.earMixer.finishRamp();
  }

  inspect(): BinauralView {
    const { head, echoes } = this.design;
    return {
      room: this.room,
      head: { name: head.name, directionCount: head.vectors.length / 3, sampleRate: head.measuredRate },
      ...this.ears.pose.toPose(),
      roomDirections: echoes.map(({ vector }) => directionOf(vector)),
      filterCount: this.ears.filterCount,
    };
  }

  /** Direct sound and room together are as loud as the input, whatever the head, the room and the distances. */
  private directionMatrix(): number[][] {
    const { speakers, echoes, speakerPower, placedPower, echoPower } = this.design;
    const reverberantPower = speakerPower * roomPower(this.room);
    const level = 1 / Math.sqrt(placedPower + reverberantPower);
    const echoGain = level * Math.sqrt(reverberantPower / echoPower);
    const noInputs = this.isLfe.map(() => 0);
    const rows = [
      ...speakers.map(({ channel, gain }) => this.sources.map((_, column) => (column === channel ? level * gain : 0))),
      ...echoes.map((_, echo) => [...noInputs, ...(this.fdn?.outputGains(echo) ?? []).map((gain) => gain * echoGain)]),
    ];
    return [...sumsAndDifferences(rows, this.mirrors), this.sources.map((_, column) => (this.isLfe[column] ? 1 : 0))];
  }

  private earMatrix(): number[][] {
    const lfe = (dbToGain(this.lfeDb) * this.design.head.bassGain) / Math.sqrt(this.design.speakerPower);
    return [
      [1, 1, lfe],
      [1, -1, lfe],
    ];
  }
}

export function create(values: BinauralValues, context: StageContext, design: BinauralDesign): Stage<BinauralValues> {
  return new Binaural(values, context, design);
}
