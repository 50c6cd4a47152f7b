/** Reads the running upmix for its view. */
import type { Layout } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';
import { sum } from '../../core/units.ts';
import { kernels } from '../../kernels/runtime.ts';
import { MatrixBlend } from './blend.ts';
import { CELL_ROW } from './cells.ts';
import { azimuthOfGains, PAN_STEPS } from './direct-panning.ts';
import type { MixDesign } from './mix-design.ts';
import { ROW } from './pair-analysis.ts';
import type { PairMixer } from './pair-mixer.ts';
import type { Routing } from './routing.ts';
import type { Separator } from './separator.ts';
import type { UpmixPairView, UpmixView } from './view.ts';

export interface UpmixState {
  readonly output: Layout;
  readonly routing: Routing;
  readonly mix: MixDesign;
  readonly fold: Matrix;
  readonly mixers: readonly PairMixer[];
  readonly bandsHz: readonly number[];
  /** From a band's sum of squared bins to a mean square. */
  readonly powerScale: number;
}

const meanOnset = (pairs: readonly UpmixPairView[]): number =>
  sum(pairs.flatMap((pair) => pair.onset.map((onset, band) => onset * pair.diffusePower[band]))) /
  Math.max(1e-20, sum(pairs.flatMap((pair) => pair.diffusePower)));

/** The share of a band's diffuse power that the ambience mask lets through. */
function maskedShare({ cells, bandCells }: Separator, band: number): number {
  let [passed, whole] = [0, 0];
  for (let cell = bandCells[band]; cell < bandCells[band + 1]; cell++) {
    const power = cells.rows[CELL_ROW.average][cell] + cells.rows[CELL_ROW.average + 1][cell];
    passed += power * cells.rows[CELL_ROW.gains + 2][cell] ** 2;
    whole += power;
  }
  return whole > 0 ? passed / whole : 1;
}

export function inspectUpmix({ output, routing, mix, fold, mixers, bandsHz, powerScale }: UpmixState): UpmixView {
  const speakerDirectPower = output.speakers.map(() => 0);
  const speakerDiffusePower = output.speakers.map(() => 0);
  const blend = mix.steady.map((row) => row.map(() => 0));
  const pairs = routing.pairs.map(({ members, columns }, index): UpmixPairView => {
    const { analysis, separator, decoder } = mixers[index];
    const { rows } = analysis.state;
    const speakers = members.map((speaker) => output.speakers[speaker]);
    const diffusePower = Array.from(
      rows[ROW.diffusePower],
      (power, band) => power * maskedShare(separator, band) * powerScale,
    );
    const directPower = Array.from(rows[ROW.directPower], (power, band) =>
      Math.max(0, (power + rows[ROW.diffusePower][band]) * powerScale - diffusePower[band]),
    );
    for (const [side, { pointer, re }] of decoder?.surrounds.entries() ?? []) {
      const power = powerScale * kernels.dot(pointer, pointer, 2 * re.length);
      for (const { speaker, decoded } of mix.speakerMixes[index])
        speakerDirectPower[speaker] += power * decoded[side] ** 2;
    }
    const azimuthDeg = Array.from(rows[ROW.position], (position, band) => {
      const gains = mix.panTables[index][Math.round(position * PAN_STEPS)];
      const power = directPower[band] / (position ** 2 + (1 - position) ** 2);
      for (const [member, speaker] of members.entries()) speakerDirectPower[speaker] += power * gains[member] ** 2;
      return azimuthOfGains(speakers, gains);
    });
    const name = `${routing.columnNames[columns[0]]}/${routing.columnNames[columns[1]]}`;
    const view = { name, directPower, diffusePower, azimuthDeg, onset: [...analysis.onsetByBand] };
    const shares = new MatrixBlend().setMatrices(mix.steady, mix.transient, columns);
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
