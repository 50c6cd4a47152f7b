import { retentionPerStep } from '../../core/units.ts';
import type { Arena, Planes } from '../../kernels/arena.ts';
import type { Fft, Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { CELL_ROW, Cells } from './cells.ts';
import { type PackedLayer, packLayer } from './network.ts';
import { NETWORK_LAYERS } from './network-weights.ts';
import { type Bands, ROW } from './pair-analysis.ts';

/** The network's inputs are the table's rows from `CELL_ROW.separator` on; kernels/assembly/upmix-separation.ts lists them. */
export const FEATURE_COUNT = 22;
const WORKING_ROWS = 8;
// The network was fitted with these values. Run scripts/fit-upmix.ts after changing one.
const COVARIANCE_HALF_LIFE_S = 0.01;
const SHARES_HALF_LIFE_S = 0.04;
/** Means over the spectrum stop near 10 kHz, above which many recordings hold only noise. */
const OVERALL_CELLS = 224;

/**
 * Separates sources that sound together in a pair, cell by cell. It estimates what both channels share, and masks
 * the cells of direct sound so that they stay out of the ambience.
 */
export class Separator {
  readonly cells: Cells;
  /** What both channels share, at its level in each. */
  readonly centre: Spectrum;
  readonly maskedLeft: Spectrum;
  readonly maskedRight: Spectrum;
  /** Each band's first cell, then the cell count. */
  readonly bandCells: Int32Array;
  private readonly bands: Bands;
  private readonly layers: readonly PackedLayer[];
  /** Each layer's input. */
  private readonly signals: readonly number[];
  private readonly retention: number;

  constructor(arena: Arena, fft: Fft, bands: Bands) {
    const cells = new Cells(arena, bands, CELL_ROW.separator + FEATURE_COUNT + WORKING_ROWS, COVARIANCE_HALF_LIFE_S);
    this.cells = cells;
    this.bands = bands;
    this.centre = fft.createSpectrum(arena);
    this.maskedLeft = fft.createSpectrum(arena);
    this.maskedRight = fft.createSpectrum(arena);
    this.bandCells = arena.ints(bands.count + 1);
    this.bandCells.set(bands.edges.map((edge) => cells.edges.findIndex((bin) => bin >= edge)));
    this.layers = NETWORK_LAYERS.map((layer) => packLayer(arena, layer));
    this.signals = this.layers.map(({ inputPairs }) => arena.ints(inputPairs * (cells.count + 8)).byteOffset);
    this.retention = retentionPerStep(bands.hopS, SHARES_HALF_LIFE_S);
    this.reset();
  }

  /** Fills the network's input rows. `bandState` is the pair's analysis of the same frame. */
  measure(left: Spectrum, right: Spectrum, bandState: Planes): void {
    const { cells, bands } = this;
    const { pointer, strideBytes, count } = cells;
    cells.measure(left, right);
    kernels.upmixSpreadBands(
      bandState.rows[ROW.smooth].byteOffset,
      bandState.strideBytes,
      bands.edges.byteOffset,
      this.bandCells.byteOffset,
      bands.count,
      pointer,
      strideBytes,
    );
    kernels.upmixFeatures(pointer, strideBytes, count, Math.min(OVERALL_CELLS, count - (count % 4)), this.retention);
  }

  /** Fills the three spectra, after `measure`. The mask lets at least `leastMask` through. */
  separate(left: Spectrum, right: Spectrum, leastMask: number): void {
    const { layers, signals } = this;
    const { pointer, strideBytes, count, fineCount, edges } = this.cells;
    const last = layers.length - 1;
    kernels.upmixPackFeatures(pointer, strideBytes, count, layers[0].inputPairs, signals[0]);
    for (let index = 0; index < last; index++) {
      const layer = layers[index];
      kernels.upmixHiddenLayer(
        signals[index],
        layer.inputPairs,
        layer.pointer,
        signals[index + 1],
        layer.outputPairs,
        count,
      );
    }
    const output = layers[last];
    kernels.upmixSeparationGains(
      signals[last],
      output.inputPairs,
      output.pointer,
      pointer,
      strideBytes,
      count,
      leastMask,
    );
    kernels.upmixApplySeparation(
      left.pointer,
      right.pointer,
      left.re.length,
      edges.byteOffset,
      fineCount,
      count,
      pointer,
      strideBytes,
      this.centre.pointer,
      this.maskedLeft.pointer,
      this.maskedRight.pointer,
    );
  }

  reset(): void {
    const { cells } = this;
    cells.reset();
    const places = cells.rows[CELL_ROW.separator + FEATURE_COUNT - 1];
    // Octaves for single bins, then a step for each width, since a mean of more bins varies less.
    for (let cell = 0; cell < cells.count; cell++)
      places[cell] =
        cell < cells.fineCount ? Math.log2(1 + cell) : cells.edges[cell + 1] - cells.edges[cell] > 4 ? 13 : 11;
  }
}
