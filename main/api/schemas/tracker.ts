import { z } from 'zod';

export const trackerSchema = z.strictObject({
  protocol: z.enum(['off', 'osc', 'opentrack']).default('off'),
  /** `null` is the protocol's usual port. */
  port: z.int().min(1).max(65535).nullable().default(null),
  /** Listens on every interface, not on loopback alone. */
  openToNetwork: z.boolean().default(false),
  invertYaw: z.boolean().default(false),
  invertPitch: z.boolean().default(false),
  invertRoll: z.boolean().default(false),
});
export type TrackerSettings = z.infer<typeof trackerSchema>;

export interface HeadPose {
  readonly yawDeg: number;
  readonly pitchDeg: number;
  readonly rollDeg: number;
}

export const FACING_FRONT: HeadPose = { yawDeg: 0, pitchDeg: 0, rollDeg: 0 };

export interface TrackerStatus {
  /** The port being listened on, or `null`. */
  readonly port: number | null;
  /** Packets that moved the head, and packets that were not understood, since the port was opened. */
  readonly received: number;
  readonly ignored: number;
  readonly problem: string | null;
}
