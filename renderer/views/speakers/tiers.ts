/** The speakers at ear level make one closed curve of energy, and the heights another inside it. */
import { isElevated, isLfe, type Speaker } from '../../../dsp/core/layouts.ts';
import { channelsOf, colourOf, hexOf } from '../../drawing/palette.ts';
import { reachOfPower, spread, spreadWeights } from './energy.ts';
import { HAZE_STEPS } from './haze.ts';

/** What changes only with the layout. */
export interface Tier {
  readonly channels: readonly number[];
  readonly weights: readonly (readonly number[])[];
  readonly fullReach: number;
  readonly hazeColours: Float32Array;
  /** Clockwise from the front and back to it, as a conic gradient takes them. */
  readonly edgeColours: readonly string[];
}

const DIFFUSE_WIDTH_DEG = 24;
/** Sound that is not known to be diffuse is drawn close to its speaker. */
const LEVEL_WIDTH_DEG = 11;
const EDGE_COLOUR_STRIDE = 10;

/** The top of the scale is the rim at ear level, and the heights' own ring for them. */
export function fullReachOf(speaker: Speaker): number {
  return isElevated(speaker) ? 2 / 3 : 1;
}

/** Dim light looks grey unless its colour is deepened. */
function deepened(colour: readonly number[]): number[] {
  const strongest = Math.max(...colour);
  return colour.map((value) => strongest * (value / strongest) ** 1.8);
}

function tierOf(members: readonly Speaker[], speakers: readonly Speaker[], widthDeg: number): Tier {
  const azimuthsDeg = members.map((speaker) => speaker.azimuthDeg);
  const weights = spreadWeights(azimuthsDeg, widthDeg, HAZE_STEPS);
  const totals = spread(weights, Array(members.length).fill(1));
  const inks = [0, 1, 2].map((ink) =>
    spread(
      weights,
      members.map((speaker) => channelsOf(colourOf(speaker))[ink]),
    ),
  );
  const colours = totals.map((total, step) => inks.map((ink) => ink[step] / total));
  return {
    channels: members.map((speaker) => speakers.indexOf(speaker)),
    weights,
    fullReach: fullReachOf(members[0]),
    hazeColours: Float32Array.from(colours.flatMap(deepened)),
    edgeColours: [...colours, colours[0]]
      .filter((_, step) => step % EDGE_COLOUR_STRIDE === 0)
      .map(hexOf)
      .reverse(),
  };
}

export function tiersOf(speakers: readonly Speaker[], isSplit: boolean): Tier[] {
  return [false, true]
    .map((elevated) => speakers.filter((speaker) => !isLfe(speaker) && isElevated(speaker) === elevated))
    .filter((members) => members.length > 0)
    .map((members) => tierOf(members, speakers, isSplit ? DIFFUSE_WIDTH_DEG : LEVEL_WIDTH_DEG));
}

/** The curve's reach at each step round the circle. `powers` are those of the whole layout. */
export function curveOf({ channels, weights, fullReach }: Tier, powers: readonly number[], rimPower: number): number[] {
  const own = channels.map((channel) => powers[channel]);
  return spread(weights, own).map((power) => fullReach * reachOfPower(power, rimPower));
}
