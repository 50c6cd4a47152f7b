/**
 * Counts the times that the output ran dry. WASAPI never reports that, and a sound server only half the time, so the
 * clock is watched too: a block that is merely late is caught up with, while after a dropout every block stays behind
 * its schedule by the time that was lost.
 */
import type { Device } from '../../api/schemas/engine.ts';
import { DEVICE_BLOCKS } from '../devices/latency.ts';
import { isSoundServer } from '../devices/sound-server.ts';

/** A device underruns several times as it recovers, and that counts as one dropout. */
const RECOVERY_MS = 400;
const MIN_RECOVERY_BLOCKS = 6;
/** Ten times what a card's clock differs from the system's. */
const MAX_DRIFT = 0.001;
const MIN_LOST_MS = 5;
/** These report every underrun of a card. */
const REPORTING_HOST_APIS = ['ALSA', 'none'];

export class DropoutCounter {
  count = 0;
  private readonly blockMs: number;
  /** While the queues fill and the device wakes, what it says is no dropout. */
  private readonly startBlocks: number;
  /** Its schedule takes longer to settle. Infinite where the clock is not watched. */
  private readonly unscheduledBlocks: number;
  /** A block this far behind may have come too late. */
  private readonly suspectLagMs: number;
  /** Blocks that stay this far behind have lost time. */
  private readonly lostLagMs: number;
  private blockCount = 0;
  /** The lag is the time less that of the audio so far. This is its value for a block that is on time. */
  private onTimeLagMs = Number.POSITIVE_INFINITY;
  /** Above 0 for a while after a reported or suspected dropout. */
  private recoveryBlocks = 0;
  private lowestLagMs = 0;
  private isCounted = false;

  constructor(device: Pick<Device, 'hostApi' | 'name'>, blockMs: number, queueBlocks: number) {
    const isServer = isSoundServer(device);
    const fillingBlocks = 2 * queueBlocks + DEVICE_BLOCKS;
    const settledBlocks = fillingBlocks + Math.ceil(RECOVERY_MS / blockMs);
    const watchesClock = isServer || !REPORTING_HOST_APIS.includes(device.hostApi);
    this.blockMs = blockMs;
    this.startBlocks = watchesClock && !isServer ? settledBlocks : fillingBlocks;
    this.unscheduledBlocks = watchesClock ? settledBlocks : Number.POSITIVE_INFINITY;
    // A sound server's periods beat against ours, so its schedule slips by a block now and then with nothing lost.
    this.lostLagMs = MIN_LOST_MS + (isServer ? blockMs : 0);
    this.suspectLagMs = isServer ? this.lostLagMs : (queueBlocks - 1) * blockMs;
  }

  /** Call it when the device has taken a block. */
  add(nowMs: number, isReported: boolean): void {
    const { blockMs } = this;
    const lagMs = nowMs - ++this.blockCount * blockMs;
    if (this.blockCount <= this.startBlocks) return;
    if (this.recoveryBlocks === 0) {
      const hasSchedule = this.blockCount > this.unscheduledBlocks;
      if (hasSchedule) this.onTimeLagMs = Math.min(lagMs, this.onTimeLagMs + MAX_DRIFT * blockMs);
      const mayHaveRunDry = hasSchedule && lagMs - this.onTimeLagMs > this.suspectLagMs;
      if (!isReported && !mayHaveRunDry) return;
      this.recoveryBlocks = Math.max(MIN_RECOVERY_BLOCKS, Math.ceil(RECOVERY_MS / blockMs));
      this.lowestLagMs = lagMs;
      this.isCounted = false;
    }
    this.lowestLagMs = Math.min(this.lowestLagMs, lagMs);
    const isOver = --this.recoveryBlocks === 0;
    const hasLostTime = isOver && this.lowestLagMs - this.onTimeLagMs > this.lostLagMs;
    if (!this.isCounted && (isReported || hasLostTime)) {
      this.count++;
      this.isCounted = true;
    }
    if (isOver) this.onTimeLagMs = this.lowestLagMs;
  }
}
