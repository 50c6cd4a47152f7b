/** Runs tasks one after another, so that a slow write cannot overwrite a later one. */
export class SerialQueue {
  private last: Promise<unknown> = Promise.resolve();

  run<T>(task: () => Promise<T>): Promise<T> {
    const result = this.last.then(task);
    this.last = result.catch(() => {});
    return result;
  }

  async finished(): Promise<void> {
    await this.last;
  }
}
