/**
 * Ambisonic decoders by AllRAD (Zotter and Frank, 2012): decode to many even directions, and pan each over the speakers.
 *
 * First order is the plain form of ITU-R BS.2127. Above it, the plain form loses up to 2 dB where speakers stand close,
 * and lets a wide speaker outweigh a nearer one. So those orders get max-rE weights, and then a short fit.
 */
import { RADIANS_PER_DEGREE, sum } from '../core/units.ts';
import { type Direction, evenDirections, type Vector, vectorAt } from './geometry.ts';
import { harmonics, orderOfAcn } from './harmonics.ts';
import type { PointPanner } from './point-panner.ts';
import { layerOf } from './room-positions.ts';

const VIRTUAL_SPEAKERS = 3000;
const FIT = { steps: 80, stepSize: 0.02, momentum: 0.85, sphereProbes: 400, horizonProbes: 120, horizonShare: 0.4 };
/** What each fault costs, against straying from the AllRAD decoder. */
const COST = { power: 6, wrongLead: 60, unevenPair: 16 };

/** A row for each speaker. */
type Decoder = Float64Array[];

/** A direction at which the fit checks the decoder. */
interface Probe {
  /** Its N3D channels. */
  readonly channels: Float64Array;
  readonly weight: number;
  /** The point panner's. */
  readonly power: number;
  /** The speaker that should be the loudest, or −1. */
  readonly lead: number;
  /** A speaker that should equal it, or −1. */
  readonly equal: number;
}

function product(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

function addScaled(target: Float64Array, source: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

const n3dFactor = (acn: number): number => Math.sqrt(2 * orderOfAcn(acn) + 1);

function probesOf(speakers: readonly Direction[], pan: PointPanner, encode: (at: Vector) => Float64Array): Probe[] {
  const gains = new Float64Array(speakers.length);
  const probe = (at: Vector, weight: number): Probe => {
    pan(at, gains);
    return { channels: encode(at), weight, power: product(gains, gains), lead: -1, equal: -1 };
  };
  const ring = [...speakers.keys()]
    .filter((speaker) => layerOf(speakers[speaker]) === 0)
    .sort((a, b) => speakers[a].azimuthDeg - speakers[b].azimuthDeg);
  const horizon = Array.from({ length: FIT.horizonProbes }, (_, index) => {
    const plain = probe(vectorAt((360 * index) / FIT.horizonProbes, 0), FIT.horizonShare / FIT.horizonProbes);
    const leads = ring.filter((speaker) => gains[speaker] > Math.max(...gains) - 1e-6);
    return leads.length === 1 ? { ...plain, lead: leads[0] } : plain;
  });
  const halfway = ring.map((lead, index) => {
    const equal = ring[(index + 1) % ring.length];
    const gapDeg = (speakers[equal].azimuthDeg - speakers[lead].azimuthDeg + 360) % 360;
    return { ...probe(vectorAt(speakers[lead].azimuthDeg + gapDeg / 2, 0), 0), lead, equal };
  });
  const sphere = evenDirections(FIT.sphereProbes).map((at) => probe(at, (1 - FIT.horizonShare) / FIT.sphereProbes));
  return [...sphere, ...horizon, ...halfway];
}

/** Adds the cost's slope at one probe to `slopes`, a value for each speaker, and returns the cost. */
function costAt({ channels, weight, power, lead, equal }: Probe, gains: Float64Array, slopes: Float64Array): number {
  const excess = product(gains, gains) / power - 1;
  let cost = (weight * COST.power * power * excess ** 2) / 4;
  addScaled(slopes, gains, weight * COST.power * excess);
  for (let speaker = 0; lead >= 0 && speaker < gains.length; speaker++) {
    const over = gains[speaker] - gains[lead];
    const price = speaker === equal ? COST.unevenPair / (channels.length + 8) : over > 0 ? weight * COST.wrongLead : 0;
    slopes[speaker] += price * over;
    slopes[lead] -= price * over;
    cost += (price * over * over) / 2;
  }
  return cost;
}

/** Gradient descent. It returns the best decoder that it met, so the result is never worse than the start. */
function fitted(start: Decoder, probes: readonly Probe[]): Decoder {
  const decoder = start.map((row) => row.slice());
  const velocity = start.map((row) => new Float64Array(row.length));
  const [gains, slopes] = [0, 1].map(() => new Float64Array(start.length));
  let best = { decoder: start, cost: Number.POSITIVE_INFINITY };
  for (let step = 0; step < FIT.steps; step++) {
    let cost = 0;
    for (const [speaker, row] of velocity.entries()) {
      for (let column = 0; column < row.length; column++) {
        const strayed = decoder[speaker][column] - start[speaker][column];
        row[column] = FIT.momentum * row[column] - FIT.stepSize * strayed;
        cost += strayed ** 2 / 2;
      }
    }
    for (const probe of probes) {
      for (let speaker = 0; speaker < gains.length; speaker++)
        gains[speaker] = product(decoder[speaker], probe.channels);
      cost += costAt(probe, gains, slopes.fill(0));
      for (let speaker = 0; speaker < gains.length; speaker++) {
        addScaled(velocity[speaker], probe.channels, -FIT.stepSize * slopes[speaker]);
      }
    }
    if (cost < best.cost) best = { decoder: decoder.map((row) => row.slice()), cost };
    for (const [speaker, row] of decoder.entries()) addScaled(row, velocity[speaker], 1);
  }
  return best.decoder;
}

/**
 * A row for each speaker, and a column for each of these SN3D channels. `speakers` leave out any LFE.
 * A plane wave keeps its power, on average over the sphere.
 */
export function allradDecoder(speakers: readonly Direction[], pan: PointPanner, acns: readonly number[]): Decoder {
  const order = orderOfAcn(Math.max(...acns));
  const factors = Float64Array.from(acns, n3dFactor);
  const encode = (at: Vector): Float64Array => {
    const all = harmonics(at, order);
    return factors.map((factor, column) => factor * all[acns[column]]);
  };
  const gains = new Float64Array(speakers.length);
  let decoder: Decoder = speakers.map(() => new Float64Array(acns.length));
  for (const at of evenDirections(VIRTUAL_SPEAKERS)) {
    const channels = encode(at);
    pan(at, gains);
    for (let speaker = 0; speaker < gains.length; speaker++) addScaled(decoder[speaker], channels, gains[speaker]);
  }
  if (order > 1) {
    // The weight of order n is the Legendre polynomial at this angle, which is the harmonic of degree 0.
    const zonal = harmonics(vectorAt(0, 90 - 2.4068 / (order + 1.51) / RADIANS_PER_DEGREE), order);
    const weights = acns.map(orderOfAcn).map((n) => zonal[n * n + n]);
    decoder = decoder.map((row) => row.map((gain, column) => gain * weights[column]));
  }
  // N3D harmonics are orthonormal, so this is the mean power over the sphere.
  const meanPower = sum(decoder.map((row) => product(row, row)));
  decoder = decoder.map((row) => row.map((gain) => (meanPower > 1e-3 ? gain / Math.sqrt(meanPower) : 0)));
  if (order > 1 && acns.length === (order + 1) ** 2) decoder = fitted(decoder, probesOf(speakers, pan, encode));
  return decoder.map((row) => row.map((gain, column) => gain * factors[column]));
}
