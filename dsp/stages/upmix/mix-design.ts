/** Turns the controls into the tables that the frames use. It runs at every move of a control, off the audio thread. */
import { foldDownMatrix } from '../../core/fold-down.ts';
import { isElevated, type Speaker, sideOf } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';
import type { StageSetup } from '../../core/stage.ts';
import { dbToGain } from '../../core/units.ts';
import { panTable } from './direct-panning.ts';
import { decodedGain, encodingOf, isDecoding, surroundSpeakers } from './matrix-encoding.ts';
import { isNearInputs, type PairFoldDown, pairSpeakersOf } from './pair-speakers.ts';
import type { UpmixValues } from './params.ts';
import { type Pair, pairedLayout, type Routing } from './routing.ts';
import { directGains, type SpeakerMix, withoutDust } from './speaker-mix.ts';
import { inverseSteadyMatrix, randomSteadyMatrix } from './steady-matrix.ts';

/** Shares of the diffuse power at an amount of 1, against a pair's own speakers. */
const CENTRE_WEIGHT = 0.2;
/** Ambience that looks direct stays in the pair's own speakers, so the others get a little more than an even share. */
const MOST_SURROUND_WEIGHT = 1.1;
const LEAST_SURROUND_WEIGHT = 0.83;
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
  /** For each pair: the speakers that it reaches. */
  readonly speakerMixes: readonly (readonly SpeakerMix[])[];
  readonly directShare: number;
  /** The least that the ambience mask lets through. Direct sound that is to join the ambience has to pass it. */
  readonly leastMask: number;
}

/**
 * The fold-down shapes the mix, but only down to half its usual coefficients: one that drops a speaker
 * must not silence it, nor drive it hard. The output matrix makes up the difference.
 */
function pairFoldDowns(routing: Routing, { input, output }: StageSetup, values: UpmixValues): PairFoldDown[] {
  const paired = pairedLayout(input);
  const usual = foldDownMatrix(output, paired);
  const chosen = (paired === input && values.foldGains) || foldDownMatrix(output, paired, values);
  const bounded = usual.map((row, channel) =>
    row.map((gain, speaker) => (gain > 0 ? Math.max(chosen[channel][speaker], gain / 2) : 0)),
  );
  const fold = isDecoding(values, input, output) ? encodingOf(bounded, output) : bounded;
  return routing.pairs.map((pair) => ({
    ...pairSpeakersOf(pair, output),
    fold: (paired === input ? pair.inputs : [0, 1]).map((row) => pair.members.map((speaker) => fold[row][speaker])),
  }));
}

function weightOf(
  speaker: Speaker,
  newSpeakerCount: number,
  { ambience, centre, surround, height }: UpmixValues,
): number {
  // The more speakers there are, the less each gets, so that together they do not pull the mix backwards.
  const weight = Math.max(LEAST_SURROUND_WEIGHT, MOST_SURROUND_WEIGHT * Math.min(1, (3 / newSpeakerCount) ** 0.3));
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
        designed[speaker][column] = withoutDust(matrix[member][own]);
        if (isNearInputs(foldDowns[index], member)) attackGains[speaker][column] = 1;
      }
    }
  }
  const steady = values.steadyGains ?? designed;
  const transient =
    values.transientGains ??
    steady.map((row, speaker) => row.map((gain, column) => gain * attackGains[speaker][column]));
  const panTables = foldDowns.map((foldDown) => panTable(foldDown, values));
  const surrounds = isDecoding(values, setup.input, setup.output) ? surroundSpeakers(setup.output) : [];
  const speakerMixes = routing.pairs.map(({ members, columns }, index) =>
    [...setup.output.speakers.keys()].flatMap((speaker): SpeakerMix[] => {
      const member = members.indexOf(speaker);
      const { fold } = foldDowns[index];
      const terms = columns.map((column, own) => ({
        column: own,
        transient: transient[speaker][column],
        steady: steady[speaker][column],
      }));
      const heard = terms.filter((term) => term.steady !== 0 || term.transient !== 0);
      const mix = {
        speaker,
        direct: directGains(panTables[index], member),
        diffuse: terms.slice(0, 2),
        decorrelated: heard.filter(({ column }) => column >= 2),
        decoded: [0, 1].map((side) =>
          surrounds[side] === speaker ? decodedGain(side, fold[0][member], fold[1][member]) : 0,
        ),
      };
      return member >= 0 || heard.length > 0 ? [mix] : [];
    }),
  );
  const spill = Math.max(0, values.ambience - 1);
  return { steady, transient, panTables, speakerMixes, directShare: 1 - MOST_SPILL * spill ** 2, leastMask: spill };
}
