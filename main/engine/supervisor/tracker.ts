/** Listens to a head tracker over UDP. */
import { createSocket, type Socket } from 'node:dgram';
import { Rotation } from '../../../dsp/blocks/rotation.ts';
import { messageOf } from '../../../dsp/core/errors.ts';
import { type HeadPose, type TrackerSettings, type TrackerStatus, trackerSchema } from '../../api/schemas/tracker.ts';
import { readOpentrack, readOsc } from './tracker-packets.ts';

const PROTOCOLS = {
  osc: { port: 9000, read: readOsc },
  opentrack: { port: 4242, read: readOpentrack },
};
const FRONT: HeadPose = { yawDeg: 0, pitchDeg: 0, rollDeg: 0 };
/** Poses are passed on at most this often, so that a flood of packets cannot flood the engine. */
const POSE_INTERVAL_MS = 5;
const STATUS_INTERVAL_MS = 250;

export interface TrackerListeners {
  onPose(pose: HeadPose): void;
  onStatus(status: TrackerStatus): void;
}

/** Runs an action at once, but no sooner than an interval after the last time. No request is lost. */
class Throttle {
  private readonly action: () => void;
  private readonly intervalMs: number;
  private timer: NodeJS.Timeout | undefined;
  private isWanted = false;

  constructor(intervalMs: number, action: () => void) {
    this.intervalMs = intervalMs;
    this.action = action;
  }

  request(): void {
    this.isWanted = true;
    if (!this.timer) this.tick();
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private tick(): void {
    this.timer = this.isWanted ? setTimeout(() => this.tick(), this.intervalMs).unref() : undefined;
    if (!this.isWanted) return;
    this.isWanted = false;
    this.action();
  }
}

function describeProblem(error: unknown, port: number): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'EADDRINUSE') return `Port ${port} is in use by another program; close it, or choose another port.`;
  if (code === 'EACCES') return `This user may not open port ${port}; choose one above 1023.`;
  return `Cannot listen on port ${port}: ${messageOf(error)}; choose another port.`;
}

export class HeadTracker {
  private readonly listeners: TrackerListeners;
  private readonly poses = new Throttle(POSE_INTERVAL_MS, () => this.listeners.onPose(this.pose()));
  private readonly statuses = new Throttle(STATUS_INTERVAL_MS, () => this.listeners.onStatus(this.status));
  private settings = trackerSchema.parse({});
  private status: TrackerStatus = { port: null, received: 0, ignored: 0, problem: null };
  private socket: Socket | null = null;
  /** Both as the tracker sent them, so that an invert switch keeps the centre. */
  private sent = FRONT;
  private centre = FRONT;
  private changes: Promise<unknown> = Promise.resolve();

  constructor(listeners: TrackerListeners) {
    this.listeners = listeners;
  }

  /** A port that cannot be opened does not reject: it is the status's `problem`, and the next call tries again. */
  configure(settings: TrackerSettings): Promise<void> {
    return this.inTurn(() => this.apply(settings));
  }

  /** Takes the pose of this moment as straight ahead. */
  recentre(): void {
    this.centre = this.sent;
    this.listeners.onPose(FRONT);
  }

  close(): Promise<void> {
    return this.inTurn(() => this.stopListening());
  }

  private inTurn(change: () => Promise<void>): Promise<void> {
    const done = this.changes.then(change);
    this.changes = done.catch(() => {});
    return done;
  }

  private async apply(settings: TrackerSettings): Promise<void> {
    const previous = this.settings;
    this.settings = settings;
    const isSameSocket = (['protocol', 'port', 'openToNetwork'] as const).every(
      (key) => previous[key] === settings[key],
    );
    if (!this.socket || !isSameSocket) {
      await this.stopListening();
      this.sent = FRONT;
      this.centre = FRONT;
      this.status = { port: null, received: 0, ignored: 0, problem: null };
      if (settings.protocol !== 'off') await this.listen(settings.protocol, settings);
      this.listeners.onStatus(this.status);
    }
    this.listeners.onPose(this.pose());
  }

  private listen(
    protocol: keyof typeof PROTOCOLS,
    { port: chosenPort, openToNetwork }: TrackerSettings,
  ): Promise<void> {
    const port = chosenPort ?? PROTOCOLS[protocol].port;
    const socket = createSocket('udp4');
    socket.on('message', (packet) => this.receive(PROTOCOLS[protocol].read(packet)));
    return new Promise((resolve) => {
      socket.on('error', (error) => {
        this.status = { ...this.status, problem: describeProblem(error, port) };
        if (socket === this.socket) this.statuses.request();
        else socket.close(resolve);
      });
      socket.bind(port, openToNetwork ? '0.0.0.0' : '127.0.0.1', () => {
        this.socket = socket;
        this.status = { ...this.status, port: socket.address().port };
        resolve();
      });
    });
  }

  private async stopListening(): Promise<void> {
    const { socket } = this;
    this.socket = null;
    if (socket) await new Promise<void>((resolve) => socket.close(resolve));
    this.poses.cancel();
    this.statuses.cancel();
  }

  private receive(angles: Partial<HeadPose> | null): void {
    const counter = angles ? 'received' : 'ignored';
    this.status = { ...this.status, [counter]: this.status[counter] + 1 };
    this.statuses.request();
    if (!angles) return;
    this.sent = { ...this.sent, ...angles };
    this.poses.request();
  }

  private pose(): HeadPose {
    const { invertYaw, invertPitch, invertRoll } = this.settings;
    const rotationOf = ({ yawDeg, pitchDeg, rollDeg }: HeadPose): Rotation =>
      new Rotation().setPose({
        yawDeg: invertYaw ? -yawDeg : yawDeg,
        pitchDeg: invertPitch ? -pitchDeg : pitchDeg,
        rollDeg: invertRoll ? -rollDeg : rollDeg,
      });
    const { yawDeg, pitchDeg, rollDeg } = rotationOf(this.sent).relativeTo(rotationOf(this.centre)).toPose();
    // Rounding makes a head at rest exactly still, and adding zero turns −0 into 0.
    const tidy = (angleDeg: number): number => Math.round(1000 * angleDeg) / 1000 + 0;
    return { yawDeg: tidy(yawDeg), pitchDeg: tidy(pitchDeg), rollDeg: tidy(rollDeg) };
  }
}
