/** Reads the running upmix for its view. */
import type { Layout } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';
import { sum } from '../../core/units.ts';
import { MatrixBlend } from './blend.ts';
import { azimuthOfGains, PAN_STEPS } from './direct-panning.ts';
import type { MixDesign } from './mix-design.ts';
import { type PairAnalysis, ROW } from './pair-analysis.ts';
import type { Routing } from './routing.ts';
import type { UpmixPairView, UpmixView } from './view.ts';

export interface UpmixState {
  readonly output: Layout;
  readonly routing: Routing;
  readonly mix: MixDesign;
  readonly fold: Matrix;
  readonly analyses: readonly PairAnalysis[];
  readonly bandsHz: readonly number[];
  /** From a band's sum of squared bins to a mean square. */
  readonly powerScale: number;
}

const meanOnset = (pairs: readonly UpmixPairView[]): number =>
  sum(pairs.flatMap((pair) => pair.onset.map((onset, band) => onset * pair.diffusePower[band]))) /
  Math.max(1e-20, sum(pairs.flatMap((pair) => pair.diffusePower)));

export function inspectUpmix({ output, routing, mix, fold, analyses, bandsHz, powerScale }: UpmixState): UpmixView {
  const speakerDirectPower = output.speakers.map(() => 0);
  const speakerDiffusePower = output.speakers.map(() => 0);
  const blend = mix.steady.map((row) => row.map(() => 0));
  const pairs = routing.pairs.map(({ members, columns }, index): UpmixPairView => {
    const { rows } = analyses[index].state;
    const speakers = members.map((speaker) => output.speakers[speaker]);
    const directPower = Array.from(rows[ROW.directPower], (power) => power * powerScale);
    const diffusePower = Array.from(rows[ROW.diffusePower], (power) => power * powerScale);
    const azimuthDeg = Array.from(rows[ROW.position], (position, band) => {
      const gains = mix.panTables[index][Math.round(position * PAN_STEPS)];
      const power = directPower[band] / (position ** 2 + (1 - position) ** 2);
      for (const [member, speaker] of members.entries()) speakerDirectPower[speaker] += power * gains[member] ** 2;
      return azimuthOfGains(speakers, gains);
    });
    const name = `${routing.columnNames[columns[0]]}/${routing.columnNames[columns[1]]}`;
    const view = { name, directPower, diffusePower, azimuthDeg, onset: [...analyses[index].onsetByBand] };
    const shares = new MatrixBlend(mix.steady, mix.transient, columns);
    shares.setOnset(Math.min(1, meanOnset([view])));
    const signalPower = sum(diffusePower) / 2;
    for (const [speaker, row] of blend.entries()) {
      for (const column of columns) {
        row[column] =
          shares.transientShare * mix.transient[speaker][column] + shares.steadyShare * mix.steady[speaker][column];
        speakerDiffusePower[speaker] += signalPower * row[column] ** 2;
      }
    }
    return view;
  });
  const { steady, transient } = mix;
  return {
    bandsHz,
    pairs,
    speakerDirectPower,
    speakerDiffusePower,
    onset: meanOnset(pairs),
    columns: routing.columnNames,
    steady,
    transient,
    blend,
    fold,
  };
}
