import { createSocket } from 'node:dgram';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { trackerSchema } from '../../../main/api/schemas/tracker.ts';
import { HeadTracker } from '../../../main/engine/supervisor/tracker.ts';
import { readOpentrack, readOsc } from '../../../main/engine/supervisor/tracker-packets.ts';

const padded = (text) => Buffer.concat([Buffer.from(text), Buffer.alloc(4 - (text.length % 4))]);
function packed(values, size, method) {
  const bytes = Buffer.alloc(size * values.length);
  for (const [at, value] of values.entries()) bytes[method](value, size * at);
  return bytes;
}
const osc = (address, values, type = 'f') =>
  Buffer.concat([
    padded(address),
    padded(`,${type.repeat(values.length)}`),
    packed(values, 4, type === 'f' ? 'writeFloatBE' : 'writeInt32BE'),
  ]);
const bundle = (...messages) =>
  Buffer.concat([
    padded('#bundle'),
    Buffer.alloc(8),
    ...messages.flatMap((message) => [packed([message.length], 4, 'writeInt32BE'), message]),
  ]);
const opentrack = (...angles) => packed([1, 2, 3, ...angles], 8, 'writeDoubleLE');
const near = (yawDeg, pitchDeg, rollDeg) => ({
  yawDeg: expect.closeTo(yawDeg, 2),
  pitchDeg: expect.closeTo(pitchDeg, 2),
  rollDeg: expect.closeTo(rollDeg, 2),
});

/** Port 0 has the system choose a free one, and packets go only to the port that this tracker reports. */
async function startTracker(changes) {
  const seen = { pose: null, status: null };
  const tracker = new HeadTracker({
    onPose: (pose) => Object.assign(seen, { pose }),
    onStatus: (status) => Object.assign(seen, { status }),
  });
  const sender = createSocket('udp4');
  onTestFinished(() => Promise.all([tracker.close(), new Promise((resolve) => sender.close(resolve))]));
  const configure = (more) => tracker.configure({ ...trackerSchema.parse({}), port: 0, ...changes, ...more });
  await configure({});
  const send = (packet) => sender.send(packet, seen.status.port, '127.0.0.1');
  const reaches = (...angles) =>
    vi.waitFor(() => expect(seen.pose).toEqual(near(...angles)), { interval: 5, timeout: 10_000 });
  return { tracker, seen, configure, send, reaches };
}

const [COS, SIN] = [Math.cos(Math.PI / 12), Math.sin(Math.PI / 12)];

test.for([
  ['/ypr', osc('/ypr', [10, 20, 30]), near(10, -20, 30)],
  ['integers', osc('/SceneRotator/ypr', [-10, 0, 5], 'i'), near(-10, 0, 5)],
  ['/pitch', osc('/pitch', [12]), { pitchDeg: -12 }],
  ['a bundle', bundle(osc('/yaw', [1]), osc('/battery', [1]), osc('/roll', [2])), { yawDeg: 1, rollDeg: 2 }],
  ['a turn about z', osc('/quaternion', [COS, 0, 0, SIN]), near(30, 0, 0)],
  ['a turn about y', osc('/quaternion', [COS, 0, SIN, 0]), near(0, -30, 0)],
  ['a long quaternion', osc('/SceneRotator/quaternions', [-2 * COS, -2 * SIN, 0, 0]), near(0, 0, 30)],
  ['a zero quaternion', osc('/quaternion', [0, 0, 0, 0]), null],
  ['too few numbers', osc('/ypr', [1, 2]), null],
  ['NaN', osc('/yaw', [Number.NaN]), null],
  ['another address', osc('/volume', [1]), null],
  ['half a packet', osc('/ypr', [1, 2, 3]).subarray(0, 22), null],
])('reads OSC: %s', ([, packet, angles]) => {
  expect(readOsc(packet)).toEqual(angles);
});

test("SceneRotator's angles and its quaternion mean the same pose", () => {
  const angle = (limit) => fc.integer({ min: -limit, max: limit });
  const property = fc.property(angle(170), angle(80), angle(170), (...ypr) => {
    // Turns about z, then the new y, then the new x, each right-handed.
    const [cy, cp, cr] = ypr.map((deg) => Math.cos((deg * Math.PI) / 360));
    const [sy, sp, sr] = ypr.map((deg) => Math.sin((deg * Math.PI) / 360));
    const quaternion = [
      cy * cp * cr + sy * sp * sr,
      cy * cp * sr - sy * sp * cr,
      cy * sp * cr + sy * cp * sr,
      sy * cp * cr - cy * sp * sr,
    ];
    const { yawDeg, pitchDeg, rollDeg } = readOsc(osc('/SceneRotator/quaternions', quaternion));
    expect(readOsc(osc('/SceneRotator/ypr', ypr))).toEqual(near(yawDeg, pitchDeg, rollDeg));
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test("opentrack's turn to the right is a negative yaw, and its pitch and roll are ours", () => {
  expect(readOpentrack(opentrack(30, 10, 5))).toEqual(near(-30, 10, 5));
});

test('a damaged packet gives finite angles or nothing', () => {
  const whole = [bundle(osc('/ypr', [1, 2, 3]), osc('/quaternion', [1, 0, 0, 0])), opentrack(1, 2, 3)];
  const edits = fc.array(fc.tuple(fc.nat(79), fc.nat(255)), { maxLength: 4 });
  const property = fc.property(fc.constantFrom(...whole), edits, fc.nat(8), (packet, changes, cut) => {
    const damaged = Buffer.from(packet.subarray(0, packet.length - cut));
    for (const [at, value] of changes) damaged[at] = value;
    for (const read of [readOsc, readOpentrack])
      expect(Object.values(read(damaged) ?? {}).every(Number.isFinite)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('follows OSC, counts what it ignores, inverts, and faces front again when switched off', async () => {
  const { seen, configure, send, reaches } = await startTracker({ protocol: 'osc' });
  send(osc('/ypr', [370, -20, 30]));
  send(opentrack(1, 2, 3));
  send(osc('/roll', [5]));
  await reaches(10, 20, 5);
  await vi.waitFor(() => expect(seen.status).toMatchObject({ received: 2, ignored: 1, problem: null }), 10_000);
  await configure({ invertYaw: true });
  await reaches(-10, 20, 5);
  await configure({ invertPitch: true, invertRoll: true });
  await reaches(10, -20, -5);
  await configure({ protocol: 'off' });
  expect(seen).toEqual({ pose: near(0, 0, 0), status: { port: null, received: 0, ignored: 0, problem: null } });
});

test('recentres as a rotation, so a tracker may be worn at any angle', async () => {
  const { tracker, send, reaches } = await startTracker({ protocol: 'opentrack' });
  send(opentrack(-170, 0, 0));
  await reaches(170, 0, 0);
  tracker.recentre();
  await reaches(0, 0, 0);
  send(opentrack(170, 15, 0));
  await reaches(20, 15, 0);
  tracker.recentre();
  send(opentrack(170, 40, 0));
  await reaches(0, 25, 0);
});

test('is off by default, reports a port that is taken, and gets it once it is free', async () => {
  expect((await startTracker({})).seen.status.port).toBeNull();
  const first = await startTracker({ protocol: 'osc' });
  const { port } = first.seen.status;
  const second = await startTracker({ protocol: 'osc', port });
  expect(second.seen.status).toMatchObject({ port: null, problem: expect.stringContaining(`Port ${port} is in use`) });
  await first.tracker.close();
  await second.configure({});
  expect(second.seen.status).toMatchObject({ port, problem: null });
});
