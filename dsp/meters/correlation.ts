import { clamp, retentionPerStep } from '../core/units.ts';
import { kernels } from '../kernels/runtime.ts';

const HALF_LIFE_S = 0.2;
/** −100 dBFS. */
const SILENT_POWER = 1e-10;

/** The running correlation between every two channels. */
export class CorrelationMeter {
  private readonly sampleRate: number;
  private readonly channelCount: number;
  /** Mean products, in the lower triangle. */
  private readonly products: Float64Array;

  constructor(sampleRate: number, channelCount: number) {
    this.sampleRate = sampleRate;
    this.channelCount = channelCount;
    this.products = new Float64Array(channelCount ** 2);
  }

  process(rows: readonly Float32Array[], frames: number): void {
    const { channelCount, products } = this;
    const kept = retentionPerStep(frames / this.sampleRate, HALF_LIFE_S);
    for (let a = 0; a < channelCount; a++) {
      for (let b = 0, cell = a * channelCount; b <= a; b++, cell++) {
        const product = kernels.dot(rows[a].byteOffset, rows[b].byteOffset, frames) / frames;
        products[cell] = kept * products[cell] + (1 - kept) * product;
      }
    }
  }

  /** −1 to 1; `null` if both are silent, and 0 if one is. */
  between(a: number, b: number): number | null {
    const at = (row: number, column: number): number => this.products[row * this.channelCount + column];
    const [quieter, louder] = [Math.min(at(a, a), at(b, b)), Math.max(at(a, a), at(b, b))];
    if (louder < SILENT_POWER) return null;
    return quieter < SILENT_POWER ? 0 : clamp(at(Math.max(a, b), Math.min(a, b)) / Math.sqrt(quieter * louder), -1, 1);
  }

  /** Row by row, with 0 for silence. */
  matrix(): number[] {
    const { channelCount } = this;
    return Array.from(
      this.products,
      (_, cell) => this.between(Math.floor(cell / channelCount), cell % channelCount) ?? 0,
    );
  }
}
