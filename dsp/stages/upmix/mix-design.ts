/** Turns the controls into the tables that the frames use. It runs at every move of a control. */
import { foldDownMatrix } from '../../core/fold-down.ts';
import { isElevated, type Speaker, sideOf } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';
import type { StageSetup } from '../../core/stage.ts';
import { dbToGain } from '../../core/units.ts';
import { panTable } from './direct-panning.ts';
import { isNearInputs, type PairFoldDown, pairSpeakersOf } from './pair-speakers.ts';
import type { UpmixValues } from './params.ts';
import { type Pair, pairedLayout, type Routing } from './routing.ts';
import { inverseSteadyMatrix, randomSteadyMatrix } from './steady-matrix.ts';

/** Shares of the diffuse power at an amount of 1, against a pair's own speakers. */
const CENTRE_WEIGHT = 0.2;
const LEAST_SURROUND_WEIGHT = 0.72;
/** During an attack, the ambience of speakers far from the inputs falls by 14 dB. */
const FAR_GAIN = 0.2;
/** The share of the direct power that joins the ambience when that control is at its top. */
const MOST_SPILL = 0.4;

export interface MixDesign {
  /** A row for each output speaker, a column for each of the routing's signals. */
  readonly steady: Matrix;
  readonly transient: Matrix;
  /** For each pair: see `panTable`. */
  readonly panTables: readonly Matrix[];
  readonly directShare: number;
}

/**
 * The fold-down shapes the mix, but only down to half its usual coefficients: one that drops a speaker
 * must not silence it, nor drive it hard. The output matrix makes up the difference.
 */
function pairFoldDowns(routing: Routing, { input, output }: StageSetup, values: UpmixValues): PairFoldDown[] {
  const paired = pairedLayout(input);
  const usual = foldDownMatrix(output, paired);
  const chosen = (paired === input && values.foldGains) || foldDownMatrix(output, paired, values);
  return routing.pairs.map((pair) => ({
    ...pairSpeakersOf(pair, output),
    fold: (paired === input ? pair.inputs : [0, 1]).map((row) =>
      pair.members.map((speaker) =>
        usual[row][speaker] > 0 ? Math.max(chosen[row][speaker], usual[row][speaker] / 2) : 0,
      ),
    ),
  }));
}

function weightOf(
  speaker: Speaker,
  newSpeakerCount: number,
  { ambience, centre, surround, height }: UpmixValues,
): number {
  // The more speakers there are, the less each gets, so that together they do not pull the mix backwards.
  const weight = Math.max(LEAST_SURROUND_WEIGHT, Math.min(1, (3 / newSpeakerCount) ** 0.3));
  const spread = Math.min(1, ambience);
  if (isElevated(speaker)) return weight * (spread * height) ** 2;
  if (sideOf(speaker) === 0 && Math.abs(speaker.azimuthDeg) < 90) return CENTRE_WEIGHT * (spread * centre) ** 2;
  return weight * (spread * surround) ** 2;
}

function steadyMatrixOf(pair: Pair, foldDown: PairFoldDown, values: UpmixValues): Matrix {
  const decorrelated = pair.decorrelated.map((speaker) => pair.members.indexOf(speaker));
  const weights = foldDown.speakers.map((speaker, index) =>
    foldDown.homes.flat().includes(index) ? 1 : weightOf(speaker, decorrelated.length, values),
  );
  const options = {
    weights,
    decorrelated,
    maxRatio: dbToGain(values.decorrelatedDb),
    decorrelatedGain: dbToGain(values.decorrelatedDb),
    isExact: values.foldDown === 'exact',
  };
  // An exact fold-down leaves only the decorrelated columns free to be random.
  if (values.steady === 'random' && !options.isExact) return randomSteadyMatrix(foldDown.fold, options);
  return inverseSteadyMatrix(foldDown.fold, options, values.steady === 'random');
}

export function designMix(routing: Routing, setup: StageSetup, values: UpmixValues): MixDesign {
  const foldDowns = pairFoldDowns(routing, setup, values);
  const blank = (fill: number): number[][] => setup.output.speakers.map(() => routing.columnNames.map(() => fill));
  const designed = blank(0);
  const attackGains = blank(FAR_GAIN);
  for (const [index, pair] of routing.pairs.entries()) {
    const matrix = steadyMatrixOf(pair, foldDowns[index], values);
    for (const [member, speaker] of pair.members.entries()) {
      for (const [own, column] of pair.columns.entries()) {
        // Rounding dust would cost as much to mix as a real gain.
        designed[speaker][column] = Math.abs(matrix[member][own]) < 1e-9 ? 0 : matrix[member][own];
        if (isNearInputs(foldDowns[index], member)) attackGains[speaker][column] = 1;
      }
    }
  }
  const steady = values.steadyGains ?? designed;
  return {
    steady,
    transient:
      values.transientGains ??
      steady.map((row, speaker) => row.map((gain, column) => gain * attackGains[speaker][column])),
    panTables: foldDowns.map((foldDown) => panTable(foldDown, values)),
    directShare: 1 - MOST_SPILL * Math.max(0, values.ambience - 1) ** 2,
  };
}
