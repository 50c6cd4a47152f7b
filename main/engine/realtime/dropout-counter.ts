/**
 * Counts the times that the output ran dry. WASAPI never reports that, so the clock is watched too: a block that is
 * merely late is caught up with, while after a dropout every block stays behind its schedule by the time that was lost.
 */
import { DEVICE_BLOCKS } from '../devices/latency.ts';

/** A device underruns several times as it recovers, and that counts as one dropout. */
const RECOVERY_MS = 400;
const MIN_RECOVERY_BLOCKS = 6;
/** Ten times what a card's clock differs from the system's. */
const MAX_DRIFT = 0.001;
const MIN_LOST_MS = 5;
/** These report every underrun, and a sound server's clock is too uneven to judge by. */
const REPORTING_HOST_APIS = ['ALSA', 'none'];

export class DropoutCounter {
  count = 0;
  private readonly blockMs: number;
  private readonly queueBlocks: number;
  private readonly watchesClock: boolean;
  /** While the queues fill and the device wakes, there is no schedule, and what the device says is no dropout. */
  private readonly startBlocks: number;
  private blockCount = 0;
  /** The lag is the time less that of the audio so far. This is its value for a block that is on time. */
  private onTimeLagMs = Number.POSITIVE_INFINITY;
  /** Above 0 for a while after a reported or suspected dropout. */
  private recoveryBlocks = 0;
  private lowestLagMs = 0;
  private isCounted = false;

  constructor(hostApi: string, blockMs: number, queueBlocks: number) {
    this.blockMs = blockMs;
    this.queueBlocks = queueBlocks;
    this.watchesClock = !REPORTING_HOST_APIS.includes(hostApi);
    this.startBlocks = 2 * queueBlocks + DEVICE_BLOCKS + (this.watchesClock ? Math.ceil(RECOVERY_MS / blockMs) : 0);
  }

  /** Call it when the device has taken a block. */
  add(nowMs: number, isReported: boolean): void {
    const { blockMs } = this;
    const lagMs = nowMs - ++this.blockCount * blockMs;
    if (this.blockCount <= this.startBlocks) return;
    if (this.recoveryBlocks === 0) {
      this.onTimeLagMs = Math.min(lagMs, this.onTimeLagMs + MAX_DRIFT * blockMs);
      const mayHaveRunDry = this.watchesClock && lagMs - this.onTimeLagMs > (this.queueBlocks - 1) * blockMs;
      if (!isReported && !mayHaveRunDry) return;
      this.recoveryBlocks = Math.max(MIN_RECOVERY_BLOCKS, Math.ceil(RECOVERY_MS / blockMs));
      this.lowestLagMs = lagMs;
      this.isCounted = false;
    }
    this.lowestLagMs = Math.min(this.lowestLagMs, lagMs);
    const isOver = --this.recoveryBlocks === 0;
    const hasLostTime = isOver && this.lowestLagMs - this.onTimeLagMs > MIN_LOST_MS;
    if (!this.isCounted && (isReported || hasLostTime)) {
      this.count++;
      this.isCounted = true;
    }
    if (isOver) this.onTimeLagMs = this.lowestLagMs;
  }
}
