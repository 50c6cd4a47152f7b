/** Interpolates an HRTF's impulse responses (HRIRs) for any direction, distance and sample rate. */
import { SPEED_OF_SOUND_M_PER_S } from '../../core/units.ts';
import { Arena } from '../../kernels/arena.ts';
import { type Direction, Neighbours, type Vector, vectorOf } from '../directions.ts';
import type { HrirSet, Hrtf } from './hrtf.ts';
import { SINC_REACH_FRAMES, SincInterpolator } from './sinc-interpolator.ts';

const HEAD_RADIUS_M = 0.0875;
/** Nearer than this, the model of a point source and a point ear no longer holds. */
const NEAREST_M = 0.15;

export type Ear = 0 | 1;

export interface Source {
  /** From the middle of the head. */
  readonly vector: Vector;
  /** It changes the differences between the ears only: overall level and travel time are the caller's. */
  readonly distanceM?: number;
  /** An ITD to add to the HRTF's own, as in `Hrtf.maxItdS`. The responses start later by half of it. */
  readonly extraItdS?: number;
}

export class HrirInterpolator {
  /** The length that holds any direction's response. */
  readonly tapCount: number;
  /** The frames before the earliest onset of any direction. */
  readonly leadFrames: number;
  private readonly hrtf: Hrtf;
  private readonly set: HrirSet;
  private readonly neighbours: Neighbours;
  private readonly reader: SincInterpolator;
  private readonly marginS: number;
  private readonly lookUp: Vector = { x: 1, y: 0, z: 0 };
  private nearGain = 1;
  private nearDelayS = 0;

  constructor(arena: Arena, hrtf: Hrtf, sampleRate: number, set: HrirSet = hrtf.early) {
    this.hrtf = hrtf;
    this.set = set;
    this.neighbours = new Neighbours(hrtf.vectors);
    this.reader = new SincInterpolator(arena, set.frames, hrtf.sampleRate / sampleRate);
    // At a lower rate the sinc rings for longer than the HRTF's own lead.
    this.marginS = SINC_REACH_FRAMES * Math.max(0, 1 / sampleRate - 1 / hrtf.sampleRate);
    const latestS = hrtf.arrivalsS.reduce((latest, arrival) => Math.max(latest, arrival), 0);
    this.tapCount = Math.ceil((set.frames / hrtf.sampleRate + latestS + 2 * this.marginS) * sampleRate);
    this.leadFrames = Math.floor((hrtf.leadFrames / hrtf.sampleRate + this.marginS) * sampleRate);
  }

  /** Fills `target`, from an `Arena`. It allocates nothing. */
  write(source: Source, ear: Ear, target: Float32Array): void {
    const { hrtf, lookUp, neighbours } = this;
    const side = ear === 0 ? 1 : -1;
    this.applyParallax(source, side * HEAD_RADIUS_M);
    neighbours.find(lookUp);
    let arrivalS = this.marginS + this.nearDelayS + ((source.extraItdS ?? 0) * (1 - side * lookUp.y)) / 2;
    for (let rank = 0; rank < neighbours.count; rank++) {
      const weight = neighbours.weights[rank];
      const direction = neighbours.indices[rank];
      // Each neighbour's arrival time is extrapolated to the wanted direction, for gaps between the measurements.
      const carriedS = (side * hrtf.maxItdS * (hrtf.vectors[3 * direction + 1] - lookUp.y)) / 2;
      arrivalS += weight * (hrtf.arrivalsS[2 * direction + ear] + carriedS);
    }
    this.blend(ear);
    this.reader.read(-arrivalS * hrtf.sampleRate, this.nearGain, target);
  }

  /** The weighted sum of the four neighbours, in one pass. */
  private blend(ear: Ear): void {
    const { samples, frames } = this.set;
    const { indices, weights } = this.neighbours;
    // Reverberation from two directions is unrelated, so it adds by power.
    for (let rank = 0; this.set === this.hrtf.late && rank < weights.length; rank++) weights[rank] **= 0.5;
    const a = (2 * indices[0] + ear) * frames;
    const b = (2 * indices[1] + ear) * frames;
    const c = (2 * indices[2] + ear) * frames;
    const d = (2 * indices[3] + ear) * frames;
    const aWeight = weights[0];
    const bWeight = weights[1];
    const cWeight = weights[2];
    const dWeight = weights[3];
    const sum = this.reader.source;
    for (let at = 0; at < frames; at++) {
      sum[at] =
        aWeight * samples[a + at] + bWeight * samples[b + at] + cWeight * samples[c + at] + dWeight * samples[d + at];
    }
  }

  /** Parallax: an ear hears a source as it would the measured point that lies on the same line from that ear. */
  private applyParallax({ vector, distanceM }: Source, earY: number): void {
    const { lookUp } = this;
    const measuredM = Math.max(NEAREST_M, this.hrtf.distanceM);
    const sourceM = distanceM === undefined ? measuredM : Math.max(NEAREST_M, distanceM);
    const x = vector.x * sourceM;
    const y = vector.y * sourceM - earY;
    const z = vector.z * sourceM;
    const pathM = Math.sqrt(x * x + y * y + z * z);
    const along = (earY * y) / pathM;
    const measuredPathM = Math.sqrt(along * along + measuredM * measuredM - earY * earY) - along;
    const stretch = measuredPathM / pathM / measuredM;
    lookUp.x = x * stretch;
    lookUp.y = y * stretch + earY / measuredM;
    lookUp.z = z * stretch;
    this.nearGain = stretch * sourceM;
    this.nearDelayS = (pathM - sourceM - (measuredPathM - measuredM)) / SPEED_OF_SOUND_M_PER_S;
  }
}

export interface EarPair {
  readonly left: Float32Array;
  readonly right: Float32Array;
}

/** The HRIR pair for each position, as plain arrays of one length and with a common start. For designs. */
export function hrirsAt(
  hrtf: Hrtf,
  sampleRate: number,
  places: readonly (Direction & { readonly distanceM?: number })[],
): EarPair[] {
  const arena = new Arena();
  try {
    const filters = new HrirInterpolator(arena, hrtf, sampleRate);
    const target = arena.floats(filters.tapCount);
    return places.map((place) => {
      const [left, right] = ([0, 1] as const).map((ear) => {
        filters.write({ vector: vectorOf(place), distanceM: place.distanceM }, ear, target);
        return target.slice();
      });
      return { left, right };
    });
  } finally {
    arena.dispose();
  }
}
