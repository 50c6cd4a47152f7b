/** The delay that PortAudio and the driver add. naudiodon does not report it, so it is worked out from what it asks for. */

/**
 * naudiodon always asks for the device's `defaultLowLatency`. These are PortAudio 19.7's values for it. WASAPI asks
 * for less than the 10 ms period of its shared mode, which is what it gets. Core Audio's depends on the device.
 */
const HOST_LATENCY_S: Readonly<Record<string, number>> = {
  MME: 0.09,
  'Windows DirectSound': 0.12,
  'Windows WASAPI': 0.01,
  'Windows WDM-KS': 0.01,
  ALSA: 0.008,
};

/** A device holds at least the block that it plays and the next. */
export const DEVICE_BLOCKS = 2;

/** From PortAudio's callback to the output. */
export function playbackLatencyS(hostApi: string, blockS: number): number {
  return Math.max(DEVICE_BLOCKS * blockS, HOST_LATENCY_S[hostApi] ?? 0);
}

/** From the input to PortAudio's callback. */
export function captureLatencyS(hostApi: string, blockS: number): number {
  return Math.max(blockS, HOST_LATENCY_S[hostApi] ?? 0);
}

/** From making a block to hearing it: it waits for room in the queue, then goes through it and the device. */
export function outputLatencyS(hostApi: string, queueBlocks: number, blockS: number): number {
  return (1 + queueBlocks) * blockS + playbackLatencyS(hostApi, blockS);
}
