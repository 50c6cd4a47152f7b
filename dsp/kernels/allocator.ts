/** A cache line, so that no vector of an array straddles two. */
const ALIGNMENT_BYTES = 64;

interface Gap {
  start: number;
  end: number;
}

/** Shares out a range of addresses. It takes the lowest gap that fits, so that few pages are ever touched. */
export class Allocator {
  /** In order, and never adjacent. */
  private readonly gaps: Gap[];
  private readonly ends = new Map<number, number>();

  constructor(start: number, end: number) {
    this.gaps = [{ start, end }];
  }

  /** `null` if there is no room. */
  allocate(bytes: number): number | null {
    const length = Math.ceil(Math.max(1, bytes) / ALIGNMENT_BYTES) * ALIGNMENT_BYTES;
    const index = this.gaps.findIndex(({ start, end }) => end - start >= length);
    if (index < 0) return null;
    const gap = this.gaps[index];
    const { start } = gap;
    gap.start += length;
    this.ends.set(start, gap.start);
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    return start;
  }

  free(start: number): void {
    const { gaps, ends } = this;
    const end = ends.get(start);
    if (end === undefined) throw new RangeError(`Address ${start} is not in use.`);
    ends.delete(start);
    const index = gaps.findLastIndex((gap) => gap.start < start) + 1;
    const freed = { start, end };
    if (gaps[index]?.start === end) freed.end = gaps.splice(index, 1)[0].end;
    if (index > 0 && gaps[index - 1].end === start) gaps[index - 1].end = freed.end;
    else gaps.splice(index, 0, freed);
  }
}
