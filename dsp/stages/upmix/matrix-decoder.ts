import type { Arena } from '../../kernels/arena.ts';
import type { Fft, Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { CELL_ROW, Cells } from './cells.ts';
import type { Bands } from './pair-analysis.ts';

const HALF_LIFE_S = 0.025;

/** Takes the two surrounds out of an Lt/Rt pair, cell by cell. What remains is upmixed as ordinary stereo. */
export class MatrixDecoder {
  readonly cells: Cells;
  /** Left, then right. */
  readonly surrounds: readonly Spectrum[];

  constructor(arena: Arena, fft: Fft, bands: Bands) {
    this.cells = new Cells(arena, bands, CELL_ROW.separator, HALF_LIFE_S);
    this.surrounds = [fft.createSpectrum(arena), fft.createSpectrum(arena)];
  }

  /** Changes `left` and `right` in place. */
  takeSurrounds(left: Spectrum, right: Spectrum): void {
    const { cells, surrounds } = this;
    cells.measure(left, right);
    kernels.upmixSurroundGains(cells.pointer, cells.strideBytes, cells.count);
    kernels.upmixTakeSurrounds(
      left.pointer,
      right.pointer,
      left.re.length,
      cells.edges.byteOffset,
      cells.fineCount,
      cells.count,
      cells.pointer,
      cells.strideBytes,
      surrounds[0].pointer,
      surrounds[1].pointer,
    );
  }

  reset(): void {
    this.cells.reset();
  }
}
