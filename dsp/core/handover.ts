/** Floats on their way from one thread to another. They are taken in the order and the sizes in which they were put. */
export class Handover {
  private floats = new Float32Array(0);
  private at = 0;

  get buffer(): ArrayBuffer {
    return this.floats.buffer;
  }

  /** Starts at the beginning of a buffer that has come from the other thread. */
  open(buffer: ArrayBuffer): void {
    this.floats = new Float32Array(buffer);
    this.at = 0;
  }

  put(values: Float32Array): void {
    if (this.at + values.length > this.floats.length) {
      const larger = new Float32Array(2 * (this.at + values.length));
      larger.set(this.floats);
      this.floats = larger;
    }
    this.floats.set(values, this.at);
    this.at += values.length;
  }

  take(target: Float32Array): void {
    target.set(this.floats.subarray(this.at, this.at + target.length));
    this.at += target.length;
  }

  putBlock(rows: readonly Float32Array[], frames: number): void {
    for (const row of rows) this.put(frames === row.length ? row : row.subarray(0, frames));
  }

  takeBlock(rows: readonly Float32Array[], frames: number): void {
    for (const row of rows) this.take(frames === row.length ? row : row.subarray(0, frames));
  }
}
