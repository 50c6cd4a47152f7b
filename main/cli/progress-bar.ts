const BAR_COLUMNS = 28;
const REDRAW_INTERVAL_MS = 80;
/** An estimate made sooner than this would only jump about. */
const ESTIMATE_AFTER_MS = 1000;

/** One line on standard error, drawn only on a terminal. Clear it before printing anything else. */
export class ProgressBar {
  private readonly startMs = Date.now();
  private drawnAtMs = 0;

  show(fraction: number, label: string): void {
    const nowMs = Date.now();
    if (nowMs - this.drawnAtMs < REDRAW_INTERVAL_MS || !process.stderr.isTTY) return;
    this.drawnAtMs = nowMs;
    const filled = Math.round(Math.min(1, fraction) * BAR_COLUMNS);
    const elapsedMs = nowMs - this.startMs;
    const leftS = Math.ceil((elapsedMs * (1 - fraction)) / fraction / 1000);
    const estimate = elapsedMs > ESTIMATE_AFTER_MS && fraction >= 0.02 ? `  ${leftS} s left` : '';
    const bar = `${'█'.repeat(filled)}${'░'.repeat(BAR_COLUMNS - filled)}`;
    const line = `${bar} ${String(Math.floor(100 * fraction)).padStart(3)} %${estimate}  ${label}`;
    process.stderr.write(`\r${line.replace(/\p{Cc}/gu, ' ').slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  clear(): void {
    if (this.drawnAtMs > 0) process.stderr.write('\r\x1b[K');
    this.drawnAtMs = 0;
  }
}
