import { retentionPerStep } from '../../core/units.ts';
import type { Arena } from '../../kernels/arena.ts';
import type { Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { Bands } from './pair-analysis.ts';

/** Rows of the table; kernels/assembly/lib/upmix-rows.ts explains them. */
export const CELL_ROW = { covariance: 0, average: 4, gains: 8, separator: 12 } as const;
/** Up to about 3.7 kHz, where most of the power is, a cell is one bin. Wider cells above that save time. */
const FINE_BINS = 160;
const binsPerCell = (bin: number): number => (bin < FINE_BINS ? 1 : bin < 416 ? 4 : bin < 1028 ? 8 : 64);
/** Cells before and after each row, which averages over neighbours may read. */
const MARGIN = 16;

/** A pair's covariance in cells: runs of bins that are narrow enough to hold mostly one source at a time. */
export class Cells {
  readonly count: number;
  readonly fineCount: number;
  /** Each cell's first bin, then the padded end of the spectrum. */
  readonly edges: Int32Array;
  readonly rows: readonly Float32Array[];
  readonly pointer: number;
  readonly strideBytes: number;
  private readonly whole: readonly Float32Array[];
  private readonly retention: number;

  constructor(arena: Arena, bands: Bands, rowCount: number, halfLifeS: number) {
    const paddedBins = bands.edges[bands.count];
    const starts: number[] = [];
    // The last vector holds one bin and padding, so it joins the cell before it.
    for (let bin = 0; bin < paddedBins - (bin > FINE_BINS ? 4 : 0); bin += binsPerCell(bin)) starts.push(bin);
    this.count = starts.length;
    this.fineCount = Math.min(FINE_BINS, paddedBins);
    this.edges = arena.ints(this.count + 1);
    this.edges.set([...starts, paddedBins]);
    const table = arena.planes(rowCount, this.count + 2 * MARGIN);
    this.whole = table.rows;
    this.rows = table.rows.map((row) => row.subarray(MARGIN, MARGIN + this.count));
    this.pointer = this.rows[0].byteOffset;
    this.strideBytes = table.strideBytes;
    this.retention = retentionPerStep(bands.hopS, halfLifeS);
  }

  measure(left: Spectrum, right: Spectrum): void {
    const { edges, fineCount, count, pointer, strideBytes } = this;
    const bins = left.re.length;
    kernels.upmixCellCovariance(
      left.pointer,
      right.pointer,
      bins,
      edges.byteOffset,
      fineCount,
      count,
      pointer,
      strideBytes,
    );
    kernels.upmixAverageCovariance(pointer, strideBytes, count, this.retention);
  }

  reset(): void {
    for (const row of this.whole) row.fill(0);
  }
}
