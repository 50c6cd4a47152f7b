import type { Arena } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';
import { type Biquad, IDENTITY_BIQUAD } from './biquad-design.ts';

/** Five coefficients and two states, for each of two rows. */
const SECTION_DOUBLES = 14;
const STATE_AT = 10;

/** A cascade of biquads for each row, run two rows at a time. It may work in place. */
export class BiquadBank {
  private readonly rowCount: number;
  private readonly depth: number;
  private readonly sections: Float64Array;

  constructor(arena: Arena, cascades: readonly (readonly Biquad[])[]) {
    this.rowCount = cascades.length;
    this.depth = Math.max(1, ...cascades.map((cascade) => cascade.length));
    this.sections = arena.doubles(Math.ceil(this.rowCount / 2) * this.depth * SECTION_DOUBLES);
    for (const [row, cascade] of cascades.entries()) {
      for (let index = 0; index < this.depth; index++) {
        const { b0, b1, b2, a1, a2 } = cascade[index] ?? IDENTITY_BIQUAD;
        const at = ((row >> 1) * this.depth + index) * SECTION_DOUBLES + (row & 1);
        for (const [slot, value] of [b0, b1, b2, a1, a2].entries()) this.sections[at + 2 * slot] = value;
      }
    }
  }

  /** Reads from frame `inputStart`, and writes from frame 0. */
  process(input: readonly Float32Array[], output: readonly Float32Array[], frames: number, inputStart = 0): void {
    let section = this.sections.byteOffset;
    for (let a = 0; a < this.rowCount; a += 2) {
      // With an odd row count, the last row fills both lanes; the kernel stores its own lane last.
      const b = Math.min(a + 1, this.rowCount - 1);
      for (let index = 0; index < this.depth; index++, section += 8 * SECTION_DOUBLES) {
        const from = index === 0 ? input : output;
        const skippedBytes = index === 0 ? 4 * inputStart : 0;
        kernels.biquadPair(
          section,
          from[a].byteOffset + skippedBytes,
          from[b].byteOffset + skippedBytes,
          output[a].byteOffset,
          output[b].byteOffset,
          frames,
        );
      }
    }
  }

  reset(): void {
    for (let at = 0; at < this.sections.length; at += SECTION_DOUBLES)
      this.sections.fill(0, at + STATE_AT, at + SECTION_DOUBLES);
  }
}
