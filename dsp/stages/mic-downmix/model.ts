/** Tabulates everything that depends on the direction alone. */
import { panGains } from '../../blocks/panning.ts';
import { parseLayout } from '../../core/layout-text.ts';
import type { Matrix } from '../../core/params.ts';
import type { DesignContext } from '../../core/stage.ts';
import { dbToGain } from '../../core/units.ts';
import type { MicDownmixValues } from './declaration.ts';
import { ambixDirection, type Direction, pairDirection } from './directions.ts';
import { diffuseCoherence } from './field-analysis.ts';
import { ambixVector, microphonesOf, virtualPair } from './microphones.ts';
import { directionGainDb, parseDirectionGains } from './sectors.ts';
import { dot, targetsOf } from './targets.ts';

/** Even, so that straight ahead has a row of its own. */
export const TABLE_STEPS = 1440;
/**
 * The diffuse power in all modelled speakers, against that in one microphone. With this, the usual downmix keeps
 * the ambience at its level; the patent's 4 would raise it by 1.8 dB, at the cost of as much separation.
 */
const PAIR_DIFFUSE_TOTAL = 8 / 3;
/** No output gets more of it than one side of a stereo downmix can. */
const MAX_DIFFUSE_POWER = PAIR_DIFFUSE_TOTAL / 2;
const AMBIX_DIFFUSE_POWERS = [1, 1 / 3, 1 / 3, 1 / 3];

export interface Model {
  /** The fixed beamformer in front, if there is one. */
  readonly beamformer: Matrix | null;
  /** A pair's coherence in a diffuse field, or null for AmbiX. */
  readonly pairCoherence: number | null;
  readonly azimuthsDeg: Float64Array;
  /** A row for each table position: each output's target gain for the direct sound. */
  readonly outputGains: Float64Array;
  /** Likewise for L, R, C, Ls and Rs, from which the cues come. */
  readonly speakerGains: Float64Array;
  /** The diffuse power in each of those speakers but C, for unit diffuse power in the analysis. */
  readonly speakerDiffusePower: number;
  /** For each output, the mix of microphones that stands for its diffuse sound, at unit diffuse power. */
  readonly beams: Float64Array;
  /** Each output's target gain for that mix. */
  readonly diffuseGains: Float64Array;
  /** How much the user's own gains add to what the method asks for. */
  readonly boost: number;
}

/** Of either microphone and their sum, the one most like the output's response. For stereo that is its own side's. */
function pairBeam(directions: readonly Direction[], wanted: readonly number[], coherence: number): number[] {
  const spans = directions.map(({ azimuthDeg }, at) => azimuthDeg - directions[Math.max(0, at - 1)].azimuthDeg);
  const both = 1 / Math.sqrt(2 + 2 * coherence);
  const scored = [
    [both, both],
    [1, 0],
    [0, 1],
  ].map((beam) => {
    const beamResponse = directions.map(({ steering }) => dot(beam, steering));
    const weighted = beamResponse.map((gain, at) => gain * spans[at]);
    return { beam, similarity: dot(weighted, wanted) / Math.sqrt(dot(weighted, beamResponse)) };
  });
  const [{ beam, similarity }] = scored.sort((a, b) => Math.abs(b.similarity) - Math.abs(a.similarity));
  return beam.map((gain) => (similarity < 0 ? -gain : gain));
}

/** The first-order pattern nearest to the output's response. */
function ambixBeam(directions: readonly Direction[], wanted: readonly number[]): number[] {
  const vectors = directions.map(({ azimuthDeg }) => ambixVector(azimuthDeg, 0));
  const beam = AMBIX_DIFFUSE_POWERS.map(
    (_, axis) =>
      (axis === 0 ? 1 : 2) *
      dot(
        vectors.map((vector) => vector[axis]),
        wanted,
      ),
  );
  const norm = Math.sqrt(
    dot(
      beam.map((gain) => gain ** 2),
      AMBIX_DIFFUSE_POWERS,
    ),
  );
  return norm > 0 ? beam.map((gain) => gain / norm) : [1, 0, 0, 0];
}

export function design(values: MicDownmixValues, { output }: DesignContext): Model {
  const inputs = microphonesOf(values);
  const virtual = values.array === 'ms' ? virtualPair(inputs) : null;
  const pair = values.array === 'ambix' ? null : (virtual?.microphones ?? inputs);
  const pairCoherence = pair && diffuseCoherence(pair[0]);
  const directions = Array.from({ length: TABLE_STEPS + 1 }, (_, step) =>
    pair ? pairDirection(pair, step / TABLE_STEPS) : ambixDirection(step / TABLE_STEPS),
  );
  const points = parseDirectionGains(values.directionGainsDb);
  const levels = directions.map(({ azimuthDeg, gain }) => gain * dbToGain(directionGainDb(points, azimuthDeg)));
  const targets = targetsOf(values, output);
  const wanted = directions.map(({ azimuthDeg }) => targets.directGains(azimuthDeg));
  const beams = output.speakers.map((_, row) => {
    const response = wanted.map((gains) => gains[row]);
    return pairCoherence === null ? ambixBeam(directions, response) : pairBeam(directions, response, pairCoherence);
  });
  const diffuseTotal = pair ? PAIR_DIFFUSE_TOTAL : 1;
  const weightBoost = values.sectors ? 1 : Math.max(1, ...(values.weights?.flat().map(Math.abs) ?? []));
  const diffuseGains = targets.diffuseShares.map((share) =>
    Math.sqrt(Math.min(MAX_DIFFUSE_POWER * weightBoost ** 2, diffuseTotal * share)),
  );
  const blend = (position: number, modelled: number, passed: number): number =>
    directions[position].modelShare * levels[position] * modelled + (1 - directions[position].modelShare) * passed;
  const fiveSpeakers = parseLayout('5.0');
  return {
    beamformer: virtual?.gains ?? null,
    pairCoherence,
    azimuthsDeg: Float64Array.from(directions, ({ azimuthDeg }) => azimuthDeg),
    outputGains: Float64Array.from(
      directions.flatMap(({ steering }, position) =>
        beams.map((beam, row) =>
          blend(position, wanted[position][row], Math.min(1, diffuseGains[row]) * dot(beam, steering)),
        ),
      ),
    ),
    speakerGains: Float64Array.from(
      directions.flatMap(({ azimuthDeg, steering }, position) =>
        panGains(fiveSpeakers, azimuthDeg).map((gain, row) => blend(position, gain, row < 2 ? steering[row] : 0)),
      ),
    ),
    speakerDiffusePower: diffuseTotal / 4,
    beams: Float64Array.from(beams.flat()),
    diffuseGains: Float64Array.from(diffuseGains),
    boost: weightBoost * dbToGain(Math.max(0, ...points.map(({ gainDb }) => gainDb))),
  };
}

/** Reads a table with `width` columns between two of its rows. */
export function lookUp(table: Float64Array, width: number, column: number, position: number): number {
  const row = Math.min(TABLE_STEPS - 1, Math.floor(position * TABLE_STEPS));
  const below = table[row * width + column];
  return below + (position * TABLE_STEPS - row) * (table[(row + 1) * width + column] - below);
}
