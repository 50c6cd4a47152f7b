import { PeriphonError } from '../../../dsp/core/errors.ts';

/** A device that takes this long over one block has gone. Starting may take longer. */
const STALL_MS = 1000;
const FIRST_BLOCK_MS = 3000;
const CHECK_MS = 100;

export function stallError(kind: 'input' | 'output', name: string): PeriphonError {
  return new PeriphonError(
    `The ${kind} device "${name}" stopped answering, and may be unplugged; reconnect it or choose another, then play again.`,
  );
}

/** Notices a call to the device that does not come back, as happens when it is unplugged. */
export class StallWatch {
  private readonly timer: NodeJS.Timeout;
  /** Counted in checks, not in time, so that a machine waking from sleep is no stall. */
  private waitedMs: number | null = null;
  private callCount = 0;

  constructor(blockMs: number, queueBlocks: number, onStall: () => void) {
    this.timer = setInterval(() => {
      if (this.waitedMs === null) return;
      this.waitedMs += CHECK_MS;
      if (this.waitedMs <= (this.callCount > 2 * queueBlocks ? STALL_MS : FIRST_BLOCK_MS) + 2 * blockMs) return;
      this.stop();
      onStall();
    }, CHECK_MS);
  }

  async watch<Result>(call: Promise<Result>, extraMs = 0): Promise<Result> {
    this.waitedMs = -extraMs;
    const result = await call;
    this.waitedMs = null;
    this.callCount++;
    return result;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}
