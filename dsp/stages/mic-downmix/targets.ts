/** What each output should hold: a mix of modelled speakers, or one sector of directions. */
import { panGains } from '../../blocks/panning.ts';
import { DEFAULT_FOLD_DOWN, foldDownMatrix } from '../../core/fold-down.ts';
import { parseLayout } from '../../core/layout-text.ts';
import { groupOf, isLfe, type Layout, sideOf } from '../../core/layouts.ts';
import { dbToGain } from '../../core/units.ts';
import type { MicDownmixValues } from './declaration.ts';
import { parseSectors, sectorGain } from './sectors.ts';

export interface Targets {
  /** Each output's gain for a source in this direction. */
  directGains(azimuthDeg: number): number[];
  /** Each output's share of the diffuse field's power. */
  readonly diffuseShares: readonly number[];
}

export const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, at) => sum + value * b[at], 0);

function speakerTargets({ model, weights, surroundDb }: MicDownmixValues, output: Layout): Targets {
  const layout = parseLayout(model);
  const mix = weights ?? foldDownMatrix(layout, output, { ...DEFAULT_FOLD_DOWN, surroundDb });
  // Ambience in the centre would only narrow the image.
  const mains = layout.speakers.filter((speaker) => !isLfe(speaker));
  const around = mains.filter((speaker) => groupOf(speaker) !== 'front' || sideOf(speaker) !== 0);
  const ambient = around.length > 0 ? around : mains;
  const shares = layout.speakers.map((speaker) => (ambient.includes(speaker) ? 1 / ambient.length : 0));
  return {
    directGains(azimuthDeg): number[] {
      const gains = panGains(layout, azimuthDeg);
      return mix.map((row) => dot(row, gains));
    },
    diffuseShares: mix.map((row) =>
      dot(
        row.map((weight) => weight ** 2),
        shares,
      ),
    ),
  };
}

export function targetsOf(values: MicDownmixValues, output: Layout): Targets {
  const sectors = parseSectors(values.sectors);
  if (sectors.length === 0) return speakerTargets(values, output);
  const outsideGain = dbToGain(values.outsideDb);
  return {
    directGains: (azimuthDeg) =>
      sectors.map((sector) => Math.max(outsideGain, sectorGain(sector, values.edgeDeg, azimuthDeg))),
    diffuseShares: sectors.map(({ widthDeg }) => outsideGain ** 2 + ((1 - outsideGain ** 2) * widthDeg) / 360),
  };
}
