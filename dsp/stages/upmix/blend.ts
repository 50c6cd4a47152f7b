import type { Matrix } from '../../core/params.ts';

/** D = c·T + √(1 − c²)·C, rescaled to the power of C, as two shares that are quick to find for any c. */
export class MatrixBlend {
  transientShare = 0;
  steadyShare = 1;
  private steadyPower = 0;
  private transientPower = 0;
  private product = 0;

  /** Only `columns` count: each pair of inputs is blended by itself. */
  setMatrices(steady: Matrix, transient: Matrix, columns: readonly number[]): this {
    this.steadyPower = 0;
    this.transientPower = 0;
    this.product = 0;
    for (let row = 0; row < steady.length; row++) {
      const gains = steady[row];
      for (const column of columns) {
        this.steadyPower += gains[column] ** 2;
        this.transientPower += transient[row][column] ** 2;
        this.product += gains[column] * transient[row][column];
      }
    }
    return this;
  }

  setOnset(control: number): void {
    const steady = Math.sqrt(1 - control * control);
    const power =
      control * control * this.transientPower +
      steady * steady * this.steadyPower +
      2 * control * steady * this.product;
    // A user's two matrices may cancel; the floor keeps the rescaling under 26 dB.
    const scale = power > 0 ? Math.sqrt(this.steadyPower / Math.max(power, this.steadyPower / 400)) : 0;
    this.transientShare = control * scale;
    this.steadyShare = steady * scale;
  }
}
