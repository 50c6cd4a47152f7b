/** From a file's measurements to an HRTF that can be interpolated. */
import { PeriphonError } from '../../core/errors.ts';
import type { MeasuredHrtf } from '../../core/measured-hrtf.ts';
import { Arena } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import { Neighbours, spreadVectors } from '../directions.ts';
import { analyseHrirs, type HrirAnalysis, remainingEnergy, responseOf, unwrapped } from './analysis.ts';
import { flattenBass, measureBassGain } from './bass.ts';
import { DiffuseFieldEq } from './diffuse-field-eq.ts';
import { fadeOut, type HrirSet, type Hrtf, LATE_START_S } from './hrtf.ts';
import { type Measurement, selectMeasurements } from './select-measurements.ts';
import { SINC_REACH_FRAMES, SincInterpolator } from './sinc-interpolator.ts';

export interface HrtfOptions {
  /** Diffuse-field equalisation, with flat bass. */
  readonly equalised: boolean;
  /** Chooses among the distances that a file has. */
  readonly distanceM?: number;
  /** The rate at which the HRTF is quickest to use. The default is the file's own. */
  readonly sampleRate?: number;
}

/** Before the onset. An unequalised HRTF keeps more, to stay true to its file. */
const LEAD_S = { equalised: 0.00055, plain: 0.0015 };
/** After the onset: pinna, head and shoulders. What follows in an anechoic measurement is the equipment's own ringing. */
const ANECHOIC_LENGTH_S = 0.0039;
const EARLY_END_S = 0.02;
/** An HRTF with more than this share of its energy after `EARLY_END_S` was measured in a room. */
const ROOM_SHARE = 10 ** (-25 / 10);
const INAUDIBLE_SHARE = 1e-6;
const LONGEST_SPREAD_S = 0.1;
const DIFFUSE_DIRECTIONS = 96;
/** An HRTF that would grow past this stays at its file's rate, and is resampled one response at a time. */
const MAX_RESAMPLED_SAMPLES = 2 ** 25;

function responsesOf(points: readonly Measurement[]): number[] {
  return points.flatMap(({ leftResponse }) => [leftResponse, leftResponse ^ 1]);
}

function measureArrivals(measured: MeasuredHrtf, analysis: HrirAnalysis, points: readonly Measurement[]): Float64Array {
  const arrivalsS = Float64Array.from(
    responsesOf(points),
    (index) => (analysis.onsetFrames[index] + measured.delayFrames[index]) / measured.sampleRate,
  );
  const sorted = arrivalsS.slice().sort();
  if (sorted[sorted.length - 1] - sorted[0] <= LONGEST_SPREAD_S) return arrivalsS.map((arrival) => arrival - sorted[0]);
  throw new PeriphonError(
    `The responses of the HRTF "${measured.name}" start more than ${1000 * LONGEST_SPREAD_S} ms apart; check that its delays are in samples.`,
  );
}

/** The least-squares slope of the time difference against y. */
function fitMaxItd(points: readonly Measurement[], arrivalsS: Float64Array): number {
  const product = points.reduce((sum, { y }, at) => sum + y * (arrivalsS[2 * at + 1] - arrivalsS[2 * at]), 0);
  return product / points.reduce((sum, { y }) => sum + y * y, 1e-3);
}

function diffuseResponses(vectors: Float64Array): number[] {
  const neighbours = new Neighbours(vectors);
  return spreadVectors(DIFFUSE_DIRECTIONS).flatMap((vector) => {
    neighbours.find(vector);
    return [2 * neighbours.indices[0], 2 * neighbours.indices[0] + 1];
  });
}

interface Alignment {
  /** The file's responses, in the prepared HRTF's order. */
  readonly order: readonly number[];
  /** The file's rate over the prepared HRTF's. */
  readonly step: number;
  readonly leadFrames: number;
  /** The equaliser includes it. */
  readonly gain: number;
  readonly equaliser: DiffuseFieldEq | null;
  readonly window: Float32Array;
}

/** Moves every onset to `leadFrames`, equalises, and keeps as much as `window` covers. */
function align(
  arena: Arena,
  measured: MeasuredHrtf,
  analysis: HrirAnalysis,
  { order, step, leadFrames, gain, equaliser, window }: Alignment,
): HrirSet {
  const reader = new SincInterpolator(arena, equaliser?.frames ?? measured.frames, step);
  const frames = window.length;
  const row = arena.floats(frames);
  const samples = new Float32Array(order.length * frames);
  const earlierFrames = leadFrames * step - (equaliser?.delayFrames ?? 0);
  const doneAt = new Int32Array(analysis.onsetFrames.length).fill(-1);
  for (let at = 0; at < order.length; at++) {
    // A mirrored HRTF has each response twice.
    const twin = doneAt[order[at]];
    doneAt[order[at]] = at;
    if (twin >= 0) {
      samples.copyWithin(at * frames, twin * frames, (twin + 1) * frames);
      continue;
    }
    if (equaliser) equaliser.apply(responseOf(measured, order[at]), reader.source);
    else reader.source.set(responseOf(measured, order[at]));
    reader.read(analysis.onsetFrames[order[at]] - earlierFrames, equaliser ? 1 : gain, row);
    kernels.multiply(row.byteOffset, window.byteOffset, row.byteOffset, frames);
    samples.set(row, at * frames);
  }
  return { frames, samples };
}

/** Takes the early part out of `whole`, which keeps the late part. The two cross-fade, and add up to what it was. */
function splitOffEarly(whole: HrirSet, fadeFrom: number, frames: number): HrirSet {
  const count = whole.samples.length / whole.frames;
  const samples = new Float32Array(count * frames);
  for (let at = 0; at < samples.length; at++) {
    const from = Math.floor(at / frames) * whole.frames + (at % frames);
    samples[at] = whole.samples[from] * fadeOut(at % frames, fadeFrom, frames);
    whole.samples[from] -= samples[at];
  }
  return { frames, samples };
}

interface Truncation {
  readonly hasRoom: boolean;
  /** Truncated to ANECHOIC_LENGTH_S, with the bass made flat. */
  readonly isShort: boolean;
  readonly leadFrames: number;
  readonly window: Float32Array;
}

/** How much of each response to keep, at the prepared HRTF's rate. */
function chooseTruncation(
  arena: Arena,
  measured: MeasuredHrtf,
  remaining: Float32Array,
  equalised: boolean,
  sampleRate: number,
): Truncation {
  const hasRoom = remaining[Math.round(EARLY_END_S * measured.sampleRate)] > ROOM_SHARE;
  const isShort = equalised && !hasRoom;
  const ringingS = SINC_REACH_FRAMES / Math.min(sampleRate, measured.sampleRate);
  const audibleS = remaining.findLastIndex((share) => share > INAUDIBLE_SHARE) / measured.sampleRate + ringingS;
  const keptS = hasRoom ? audibleS : isShort ? ANECHOIC_LENGTH_S : Math.min(audibleS, EARLY_END_S);
  const leadFrames = Math.round(Math.max(ringingS, isShort ? LEAD_S.equalised : LEAD_S.plain) * sampleRate);
  const window = arena.floats(leadFrames + Math.round(keptS * sampleRate)).fill(1);
  for (let at = 0; isShort && at < window.length; at++) {
    window[at] = fadeOut(at, 0.7 * window.length, window.length) - fadeOut(at, -1, leadFrames / 3);
  }
  return { hasRoom, isShort, leadFrames, window };
}

function prepareIn(arena: Arena, measured: MeasuredHrtf, options: HrtfOptions): Hrtf {
  const { equalised, distanceM, sampleRate: wantedRate = measured.sampleRate } = options;
  const fits = (measured.responses.length * wantedRate) / measured.sampleRate <= MAX_RESAMPLED_SAMPLES;
  const sampleRate = fits ? wantedRate : Math.min(wantedRate, measured.sampleRate);
  const { name, isSpeakerSet } = measured;
  const framesOf = (seconds: number): number => Math.round(seconds * sampleRate);
  const analysis = analyseHrirs(arena, measured);
  const { points, gain } = selectMeasurements(measured, analysis.energies, distanceM);
  const vectors = Float64Array.from(points.flatMap(({ x, y, z }) => [x, y, z]));
  const step = measured.sampleRate / sampleRate;
  // Whole frames cost a little treble between two directions, but leave each measured one exactly as it is.
  if (!equalised) analysis.onsetFrames.set(analysis.onsetFrames.map((onset) => Math.round(onset / step) * step));
  const arrivalsS = measureArrivals(measured, analysis, points);
  const order = responsesOf(points);
  const diffuse = diffuseResponses(vectors);
  const field = diffuse.map((at) => ({
    samples: responseOf(measured, order[at]),
    onsetFrames: analysis.onsetFrames[order[at]],
  }));
  const remaining = remainingEnergy(arena, field, gain);
  const { hasRoom, isShort, leadFrames, window } = chooseTruncation(arena, measured, remaining, equalised, sampleRate);
  const setup = {
    sampleRate: measured.sampleRate,
    frames: measured.frames,
    field,
    gain,
    linearisesBassPhase: isShort,
  };
  const equaliser = equalised ? new DiffuseFieldEq(arena, setup) : null;
  const whole = align(arena, measured, analysis, { order, step, leadFrames, gain, equaliser, window });
  if (isShort) flattenBass(arena, whole, leadFrames);
  const early = hasRoom
    ? splitOffEarly(whole, leadFrames + framesOf(LATE_START_S), leadFrames + framesOf(EARLY_END_S))
    : whole;
  return {
    name,
    sampleRate,
    measuredRate: measured.sampleRate,
    vectors,
    distanceM: points[points.length >> 1].distanceM,
    isSpeakerSet,
    leadFrames,
    arrivalsS,
    maxItdS: fitMaxItd(points, arrivalsS),
    bassGain: isShort ? 1 : measureBassGain(arena, early, { sampleRate, leadFrames, responses: diffuse }),
    early,
    late: hasRoom ? whole : null,
  };
}

export function prepareHrtf(measured: MeasuredHrtf, options: HrtfOptions): Hrtf {
  const arena = new Arena();
  try {
    return prepareIn(arena, options.equalised ? unwrapped(measured) : measured, options);
  } finally {
    arena.dispose();
  }
}
