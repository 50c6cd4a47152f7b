/** What head trackers send. */
import { fromBuffer, type OscPacketOutput } from 'osc-min';
import { Rotation } from '../../../dsp/blocks/rotation.ts';
import type { HeadPose } from '../../api/schemas/tracker.ts';

/** The angles that a packet names, or `null` for one that is not understood. */
export type PacketReader = (packet: Buffer) => Partial<HeadPose> | null;

const OPENTRACK_BYTES = 48;
/** A tracker may count whole turns, but past this a number is no angle. */
const LARGEST_ANGLE_DEG = 1e6;

function fromQuaternion([w, x, y, z]: number[]): HeadPose | null {
  return Math.hypot(w, x, y, z) > 1e-3 ? new Rotation().set(w, x, y, z).toPose() : null;
}

/**
 * By the last part of the address: how many numbers it takes, and what they mean. The angles are IEM SceneRotator's:
 * right-handed about z up, y left and x ahead. So its pitch is positive downwards, and ours upwards.
 */
const MESSAGES = new Map<string, readonly [number, (values: number[]) => Partial<HeadPose> | null]>([
  ['ypr', [3, ([yawDeg, pitchDeg, rollDeg]): HeadPose => ({ yawDeg, pitchDeg: -pitchDeg, rollDeg })]],
  ['yaw', [1, ([yawDeg]): Partial<HeadPose> => ({ yawDeg })]],
  ['pitch', [1, ([pitchDeg]): Partial<HeadPose> => ({ pitchDeg: -pitchDeg })]],
  ['roll', [1, ([rollDeg]): Partial<HeadPose> => ({ rollDeg })]],
  ['quaternion', [4, fromQuaternion]],
  ['quaternions', [4, fromQuaternion]],
]);

const isAngle = (value: number): boolean => Math.abs(value) <= LARGEST_ANGLE_DEG;

function anglesOf(packet: OscPacketOutput): Partial<HeadPose> | null {
  if (packet.oscType === 'bundle') {
    const parts = packet.elements.map(anglesOf).filter((part) => part !== null);
    return parts.length > 0 ? Object.assign({}, ...parts) : null;
  }
  const message = MESSAGES.get(packet.address.toLowerCase().replace(/^\/(scenerotator\/)?/, ''));
  const values = packet.args.map(({ type, value }) =>
    ['float', 'double', 'integer', 'bigint'].includes(type) ? Number(value) : Number.NaN,
  );
  return message && values.length === message[0] && values.every(isAngle) ? message[1](values) : null;
}

export const readOsc: PacketReader = (packet) => {
  try {
    return anglesOf(fromBuffer(packet));
  } catch {
    return null;
  }
};

/** x, y and z come first, and are not used. Its yaw is positive to the right, and ours to the left. */
export const readOpentrack: PacketReader = (packet) => {
  if (packet.length !== OPENTRACK_BYTES) return null;
  const [yawDeg, pitchDeg, rollDeg] = [24, 32, 40].map((at) => packet.readDoubleLE(at));
  return [yawDeg, pitchDeg, rollDeg].every(isAngle) ? { yawDeg: -yawDeg, pitchDeg, rollDeg } : null;
};
