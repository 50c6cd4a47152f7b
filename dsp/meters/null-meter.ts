import { powerToDb, retentionPerStep } from '../core/units.ts';
import { kernels } from '../kernels/runtime.ts';

const HALF_LIFE_S = 0.05;
/** −100 dBFS. */
const SILENT_POWER = 1e-10;
/** Beyond what 32-bit samples can tell apart. */
const DEEPEST_DB = -160;

/** How far the difference between two signals lies below the second. */
export class NullMeter {
  private readonly sampleRate: number;
  private differencePower = 0;
  private referencePower = 0;

  constructor(sampleRate: number) {
    this.sampleRate = sampleRate;
  }

  /** `null` while the reference is silent. */
  get nullDb(): number | null {
    if (this.referencePower < SILENT_POWER) return null;
    return Math.max(DEEPEST_DB, powerToDb(this.differencePower / this.referencePower));
  }

  /** Leaves the difference in `rows`. */
  process(rows: readonly Float32Array[], reference: readonly Float32Array[], frames: number): void {
    const kept = retentionPerStep(frames / this.sampleRate, HALF_LIFE_S);
    this.differencePower *= kept;
    this.referencePower *= kept;
    for (let row = 0; row < rows.length; row++) {
      const difference = rows[row].byteOffset;
      const wanted = reference[row].byteOffset;
      kernels.addScaled(wanted, difference, frames, -1);
      this.differencePower += ((1 - kept) * kernels.dot(difference, difference, frames)) / frames;
      this.referencePower += ((1 - kept) * kernels.dot(wanted, wanted, frames)) / frames;
    }
  }
}
