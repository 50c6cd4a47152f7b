import type { Arena, Planes } from '../../kernels/arena.ts';
import type { Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';

/** A band with less power than this is silent, and its statistics are cleared before they turn denormal. */
const SILENT_POWER = 1e-24;

/** The microphones' real covariance in each band, row by row: of the last frame, and smoothed. */
export class BandCovariance {
  readonly frame: readonly Float64Array[];
  readonly smoothed: readonly Float64Array[];
  /** The sum of the microphones' smoothed powers: 0 in a silent band. */
  readonly powers: Float64Array;
  /** The share of the smoothed values that each frame keeps. */
  retention = 0;
  private readonly spectra: readonly Spectrum[];
  private readonly edges: Int32Array;
  private readonly products: Planes;

  constructor(arena: Arena, spectra: readonly Spectrum[], edges: Int32Array) {
    const bandCount = edges.length - 1;
    const create = (): Float64Array[] => Array.from({ length: bandCount }, () => new Float64Array(spectra.length ** 2));
    this.frame = create();
    this.smoothed = create();
    this.powers = new Float64Array(bandCount);
    this.spectra = spectra;
    this.edges = edges;
    this.products = arena.planes(1, bandCount);
  }

  /** How many bins a smoothed value averages, over all its frames. */
  sampleCount(band: number): number {
    return ((this.edges[band + 1] - this.edges[band]) * (1 + this.retention)) / (1 - this.retention);
  }

  update(): void {
    const { spectra, frame, smoothed, powers, retention } = this;
    const count = spectra.length;
    const products = this.products.rows[0];
    const bins = spectra[0].re.length;
    powers.fill(0);
    for (let a = 0; a < count; a++) {
      for (let b = a; b < count; b++) {
        kernels.bandCrossPower(
          spectra[a].pointer,
          spectra[b].pointer,
          bins,
          this.edges.byteOffset,
          products.length,
          products.byteOffset,
        );
        for (let band = 0; band < products.length; band++) {
          const mean = retention * smoothed[band][a * count + b] + (1 - retention) * products[band];
          frame[band][a * count + b] = products[band];
          frame[band][b * count + a] = products[band];
          smoothed[band][a * count + b] = mean;
          smoothed[band][b * count + a] = mean;
          if (a === b) powers[band] += mean;
        }
      }
    }
    for (let band = 0; band < powers.length; band++) {
      if (powers[band] >= SILENT_POWER) continue;
      powers[band] = 0;
      smoothed[band].fill(0);
    }
  }

  reset(): void {
    for (const covariance of this.smoothed) covariance.fill(0);
    this.powers.fill(0);
  }
}
