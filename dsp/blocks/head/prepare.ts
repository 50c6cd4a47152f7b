/** From a file's measurements to a head that can be interpolated. */
import { PeriphonError } from '../../core/errors.ts';
import type { MeasuredHead } from '../../core/measured-head.ts';
import { Arena } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import { flattenBass, measureBassGain } from './bass.ts';
import { Neighbours, spreadVectors } from './directions.ts';
import { Equaliser } from './equalise.ts';
import { chooseGrid, type GridPoint } from './grid.ts';
import { fadeOut, type Head, LATE_START_S, type ResponseSet } from './head.ts';
import { SINC_REACH_FRAMES, SincReader } from './sinc-reader.ts';
import { remainingEnergy, responseOf, type Survey, surveyResponses, unwrapped } from './survey.ts';

export interface HeadOptions {
  /** Diffuse-field equalisation, with flat bass. */
  readonly equalised: boolean;
  /** Chooses among the distances that a file has. */
  readonly distanceM?: number;
}

/** Before the onset. An unequalised head keeps more, to stay true to its file. */
const LEAD_S = { equalised: 0.00055, plain: 0.0015 };
/** After the onset: pinna, head and shoulders. What follows in an anechoic measurement is the rig's own ringing. */
const ANATOMY_S = 0.0039;
const EARLY_END_S = 0.02;
/** A head with more than this share of its energy after `EARLY_END_S` was measured in a room. */
const ROOM_SHARE = 10 ** (-25 / 10);
const INAUDIBLE_SHARE = 1e-6;
const LONGEST_SPREAD_S = 0.1;
const DIFFUSE_DIRECTIONS = 96;

function responsesOf(grid: readonly GridPoint[]): number[] {
  return grid.flatMap(({ leftResponse }) => [leftResponse, leftResponse ^ 1]);
}

function measureArrivals(measured: MeasuredHead, survey: Survey, grid: readonly GridPoint[]): Float64Array {
  const arrivalsS = Float64Array.from(
    responsesOf(grid),
    (index) => (survey.onsetFrames[index] + measured.delayFrames[index]) / measured.sampleRate,
  );
  const sorted = arrivalsS.slice().sort();
  if (sorted[sorted.length - 1] - sorted[0] <= LONGEST_SPREAD_S) return arrivalsS.map((arrival) => arrival - sorted[0]);
  throw new PeriphonError(
    `The responses of the head "${measured.name}" start more than ${1000 * LONGEST_SPREAD_S} ms apart; check that its delays are in samples.`,
  );
}

/** The least-squares slope of the time difference against y. */
function fitWidth(grid: readonly GridPoint[], arrivalsS: Float64Array): number {
  const product = grid.reduce((sum, { y }, at) => sum + y * (arrivalsS[2 * at + 1] - arrivalsS[2 * at]), 0);
  return product / grid.reduce((sum, { y }) => sum + y * y, 1e-3);
}

function diffuseResponses(vectors: Float64Array): number[] {
  const neighbours = new Neighbours(vectors);
  return spreadVectors(DIFFUSE_DIRECTIONS).flatMap((vector) => {
    neighbours.find(vector);
    return [2 * neighbours.indices[0], 2 * neighbours.indices[0] + 1];
  });
}

interface Treatment {
  /** The file's responses, in the head's order. */
  readonly order: readonly number[];
  readonly leadFrames: number;
  readonly equaliser: Equaliser | null;
  readonly window: Float32Array;
}

/** Moves every onset to `leadFrames`, equalises, and keeps as much as `window` covers. */
function align(
  arena: Arena,
  measured: MeasuredHead,
  survey: Survey,
  { order, leadFrames, equaliser, window }: Treatment,
): ResponseSet {
  const reader = new SincReader(arena, equaliser?.frames ?? measured.frames, 1);
  const frames = window.length;
  const row = arena.floats(frames);
  const samples = new Float32Array(order.length * frames);
  const earlierFrames = leadFrames - (equaliser?.delayFrames ?? 0);
  for (let at = 0; at < order.length; at++) {
    if (equaliser) equaliser.apply(responseOf(measured, order[at]), reader.source);
    else reader.source.set(responseOf(measured, order[at]));
    reader.read(survey.onsetFrames[order[at]] - earlierFrames, equaliser ? 1 : 1 / survey.peak, row);
    kernels.multiply(row.byteOffset, window.byteOffset, row.byteOffset, frames);
    samples.set(row, at * frames);
  }
  return { frames, samples };
}

/** Takes the early part out of `whole`, which keeps the late part. The two cross-fade, and add up to what it was. */
function splitOffEarly(whole: ResponseSet, fadeFrom: number, frames: number): ResponseSet {
  const count = whole.samples.length / whole.frames;
  const samples = new Float32Array(count * frames);
  for (let at = 0; at < samples.length; at++) {
    const from = Math.floor(at / frames) * whole.frames + (at % frames);
    samples[at] = whole.samples[from] * fadeOut(at % frames, fadeFrom, frames);
    whole.samples[from] -= samples[at];
  }
  return { frames, samples };
}

function prepareIn(arena: Arena, measured: MeasuredHead, { equalised, distanceM }: HeadOptions): Head {
  const { name, sampleRate, isSpeakerSet } = measured;
  const framesOf = (seconds: number): number => Math.round(seconds * sampleRate);
  const survey = surveyResponses(arena, measured);
  const grid = chooseGrid(measured, survey.usable, distanceM);
  const vectors = Float64Array.from(grid.flatMap(({ x, y, z }) => [x, y, z]));
  const arrivalsS = measureArrivals(measured, survey, grid);

  const remaining = remainingEnergy(arena, measured, survey);
  const hasRoom = remaining[framesOf(EARLY_END_S)] > ROOM_SHARE;
  const isCutShort = equalised && !hasRoom;
  const leadFrames = Math.max(SINC_REACH_FRAMES, framesOf(isCutShort ? LEAD_S.equalised : LEAD_S.plain));
  const audibleFrames = remaining.findLastIndex((share) => share > INAUDIBLE_SHARE) + SINC_REACH_FRAMES;
  const keptFrames = hasRoom ? audibleFrames : Math.min(audibleFrames, framesOf(EARLY_END_S));
  const window = arena.floats(leadFrames + (isCutShort ? framesOf(ANATOMY_S) : keptFrames)).fill(1);
  for (let at = 0; isCutShort && at < window.length; at++) {
    window[at] = fadeOut(at, 0.7 * window.length, window.length) - fadeOut(at, -1, leadFrames / 3);
  }

  const order = responsesOf(grid);
  const diffuse = diffuseResponses(vectors);
  const field = diffuse.map((at) => ({
    samples: responseOf(measured, order[at]),
    onsetFrames: survey.onsetFrames[order[at]],
  }));
  const setup = { sampleRate, frames: measured.frames, field, gain: 1 / survey.peak, straightensBass: isCutShort };
  const equaliser = equalised ? new Equaliser(arena, setup) : null;
  const whole = align(arena, measured, survey, { order, leadFrames, equaliser, window });
  if (isCutShort) flattenBass(arena, whole, leadFrames);
  const early = hasRoom
    ? splitOffEarly(whole, leadFrames + framesOf(LATE_START_S), leadFrames + framesOf(EARLY_END_S))
    : whole;
  return {
    name,
    sampleRate,
    vectors,
    distanceM: grid[grid.length >> 1].distanceM,
    isSpeakerSet,
    leadFrames,
    arrivalsS,
    widthS: fitWidth(grid, arrivalsS),
    bassGain: isCutShort ? 1 : measureBassGain(arena, early, { sampleRate, leadFrames, responses: diffuse }),
    early,
    late: hasRoom ? whole : null,
  };
}

export function prepareHead(measured: MeasuredHead, options: HeadOptions): Head {
  const arena = new Arena();
  try {
    return prepareIn(arena, unwrapped(measured), options);
  } finally {
    arena.dispose();
  }
}
