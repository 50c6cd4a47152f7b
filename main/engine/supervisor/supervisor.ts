/** Runs the engine as a child process, and replaces it when it hangs or dies: PortAudio does both. */
import type { ChildProcess } from 'node:child_process';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import {
  type Device,
  type DeviceList,
  type EngineStatus,
  FIRST_STATUS,
  type Playback,
} from '../../api/schemas/engine.ts';
import type { MeterFrame, Watch } from '../../api/schemas/meters.ts';
import type { HeadPose } from '../../api/schemas/tracker.ts';
import {
  type Command,
  HEARTBEAT_MS,
  NO_STATISTICS,
  type Report,
  type Request,
  type Statistics,
  type StatusReport,
} from '../protocol.ts';
import { forkAudioProcess } from './child-process.ts';
import { missesDevice } from './frozen-devices.ts';
import { listDevices } from './list-devices.ts';

/** Missed heartbeats that mean a hang: while audio flows, and while a device is being opened. */
const MISSED_STREAMING = 5;
const MISSED_STARTING = 60;
const CLOSE_TIMEOUT_MS = 2000;

export interface EngineOptions {
  onStatus(status: EngineStatus): void;
  onMeters(frame: MeterFrame): void;
  /** Lets the source `-` be this process's standard input. */
  readonly readsStandardInput?: boolean;
}

export class Engine {
  status: EngineStatus = FIRST_STATUS;
  statistics: Statistics = NO_STATISTICS;
  private readonly options: EngineOptions;
  /** The last command of each kind that a new process must be told again. */
  private readonly settings = new Map<Command['kind'], Command>();
  private readonly pending = new Map<number, (error: string | null) => void>();
  private child: ChildProcess | null = null;
  private watchdog: NodeJS.Timeout | undefined;
  private missedBeats = 0;
  private isStreaming = false;
  private lastId = 0;
  /** Stays in the status until the user plays again, or chooses another device. */
  private fault: string | null = null;
  private isClosed = false;
  private frozenDevices: readonly Device[] | null = null;
  /** The last list made since the process's own was frozen. */
  private latestDevices: DeviceList | null = null;
  private stopAfterS: number | null = null;

  constructor(options: EngineOptions) {
    this.options = options;
  }

  /** The process is started by the first command, and again by the first one after a fault. */
  get pid(): number | undefined {
    return this.child?.pid;
  }

  async listDevices(): Promise<DeviceList> {
    const list = await listDevices();
    const { device } = this.status;
    // ALSA hides a card that is in use, even by us.
    const isHidden = this.isStreaming && device && !list.devices.some(({ id }) => id === device.id);
    const latest = isHidden ? { devices: [device, ...list.devices], problem: null } : list;
    if (this.frozenDevices && !list.problem) this.latestDevices = latest;
    return latest;
  }

  setPlayback(playback: Playback): void {
    const before = this.settings.get('playback');
    if (before?.kind === 'playback' && before.playback.output.deviceId !== playback.output.deviceId) this.fault = null;
    this.settings.set('playback', { kind: 'playback', playback });
    // A new process is sent the settings as it starts.
    if (!this.replaceIfMissingDevice()) this.send({ kind: 'playback', playback });
  }

  /** With `stopAfterS`, it pauses by itself after so much audio. */
  play(stopAfterS: number | null = null): void {
    this.fault = null;
    this.stopAfterS = stopAfterS;
    this.replaceIfMissingDevice();
    // The system's default may have moved. Listing takes too long to wait for.
    if (this.frozenDevices && stopAfterS === null) void this.listDevices().then(() => this.replaceIfMissingDevice());
    this.send({ kind: 'play', limitS: stopAfterS });
    this.watchHeartbeat(true);
  }

  /** Reloads the source and the stages' files if they have changed on disk. Starting to play does so too. */
  refreshFiles(): void {
    if (this.child) this.send({ kind: 'refreshFiles' });
  }

  pause(): void {
    this.send({ kind: 'pause' });
  }

  seek(positionS: number): void {
    this.send({ kind: 'seek', positionS });
  }

  setTrackedPose(pose: HeadPose): void {
    this.sendAndKeep({ kind: 'pose', pose });
  }

  checkSpeakers(running: boolean): void {
    if (running) {
      this.fault = null;
      this.replaceIfMissingDevice();
    }
    this.send({ kind: 'checkSpeakers', running });
  }

  /** Records the chain's output to a new file while it plays; `null` finishes the file. */
  record(path: string | null): Promise<void> {
    return this.ask({ kind: 'record', path });
  }

  watch(watch: Watch): void {
    this.sendAndKeep({ kind: 'watch', watch });
  }

  resetMeters(): void {
    this.send({ kind: 'resetMeters' });
  }

  /** Settles when every command so far has taken effect and `status` shows it. Rejects on a fault. */
  settled(): Promise<void> {
    return this.ask({ kind: 'settle' });
  }

  /** Fades out, finishes a recording, and ends the process. */
  async close(): Promise<void> {
    const { child } = this;
    const answered = child && this.ask({ kind: 'close' }).catch(() => {});
    this.isClosed = true;
    if (!child) return;
    const exited = new Promise((resolve) => child.once('exit', resolve).once('error', resolve));
    const timer = setTimeout(() => child.kill('SIGKILL'), CLOSE_TIMEOUT_MS);
    await answered;
    clearTimeout(timer);
    this.endProcess('The engine was closed.');
    await exited;
  }

  /** Only a new process sees a device that came after a refused format. It carries on where the old one was. */
  private replaceIfMissingDevice(): boolean {
    const { child, frozenDevices, status } = this;
    const command = this.settings.get('playback');
    // Standard input cannot be read again.
    if (!child || !frozenDevices || command?.kind !== 'playback' || this.isClosed || this.options.readsStandardInput)
      return false;
    if (!missesDevice(command.playback, frozenDevices, this.latestDevices)) return false;
    // The old one fades out and finishes its recording while the new one starts.
    const id = ++this.lastId;
    const timer = setTimeout(() => child.kill('SIGKILL'), CLOSE_TIMEOUT_MS).unref();
    child.once('exit', () => clearTimeout(timer));
    child.on('message', (report: Report) => report.kind === 'answer' && report.id === id && child.kill('SIGKILL'));
    child.send({ kind: 'close', id }, () => {});
    this.isStreaming = false;
    this.startProcess();
    if (status.state === 'playing') {
      this.send({ kind: 'play', limitS: this.stopAfterS === null ? null : this.stopAfterS - this.statistics.playedS });
    } else if (status.checkingSpeaker !== null) this.send({ kind: 'checkSpeakers', running: true });
    for (const waiting of this.pending.keys()) this.send({ kind: 'settle', id: waiting });
    return true;
  }

  private sendAndKeep(command: Command): void {
    this.send(command);
    this.settings.set(command.kind, command);
  }

  private send(message: Command | (Request & { id: number })): void {
    if (this.isClosed) return;
    // A channel that has closed shows as the process's exit.
    (this.child ?? this.startProcess()).send(message, () => {});
  }

  private ask(request: Request): Promise<void> {
    if (this.isClosed) return Promise.resolve();
    const id = ++this.lastId;
    return new Promise((resolve, reject) => {
      this.pending.set(id, (error) => (error === null ? resolve() : reject(new PeriphonError(error))));
      this.send({ ...request, id });
    });
  }

  private startProcess(): ChildProcess {
    const child = forkAudioProcess('engine', this.options.readsStandardInput ? 'inherit' : 'ignore');
    const onEnd = (cause: unknown): void => {
      if (this.child === child)
        this.fail(`The audio engine stopped unexpectedly (${cause}); play again to restart it.`);
    };
    child.on('message', (report: Report) => this.child === child && this.receive(report));
    child.on('exit', (code, signal) => onEnd(signal ?? `exit status ${code}`));
    child.on('error', (error) => onEnd(error.message));
    this.child = child;
    this.frozenDevices = null;
    this.latestDevices = null;
    for (const command of this.settings.values()) this.send(command);
    if (this.status.positionS > 0) this.seek(this.status.positionS);
    return child;
  }

  private endProcess(reason: string): void {
    this.child?.kill('SIGKILL');
    this.child = null;
    this.frozenDevices = null;
    this.isStreaming = false;
    this.watchHeartbeat(false);
    for (const answer of this.pending.values()) answer(reason);
    this.pending.clear();
  }

  private receive(report: Report): void {
    this.missedBeats = 0;
    if (report.kind === 'status') this.receiveStatus(report);
    else if (report.kind === 'fault') this.fail(report.message);
    else if (report.kind === 'meters') {
      // Finer than the status, for the place to go back to after a fault.
      if (report.frame.playing) this.status = { ...this.status, positionS: report.frame.positionS };
      this.options.onMeters(report.frame);
    } else if (report.kind === 'answer') {
      this.pending.get(report.id)?.(report.error);
      this.pending.delete(report.id);
    }
  }

  private receiveStatus({ status, statistics, isStreaming, frozenDevices }: StatusReport): void {
    this.frozenDevices = frozenDevices;
    this.statistics = statistics;
    this.isStreaming = isStreaming;
    this.watchHeartbeat(isStreaming || status.state === 'playing');
    this.publish(status);
  }

  private publish(status: EngineStatus): void {
    this.status = this.fault === null ? status : { ...status, state: 'fault', fault: this.fault };
    if (!this.isClosed) this.options.onStatus(this.status);
  }

  private fail(message: string): void {
    this.endProcess(message);
    this.fault = message;
    this.publish({ ...this.status, load: 0, checkingSpeaker: null, recording: null });
  }

  /** It counts beats, not time, so a pause of this process or of the whole machine is no fault. */
  private watchHeartbeat(isExpected: boolean): void {
    clearInterval(this.watchdog);
    this.missedBeats = 0;
    if (!isExpected || !this.child) return;
    this.watchdog = setInterval(() => {
      if (++this.missedBeats <= (this.isStreaming ? MISSED_STREAMING : MISSED_STARTING)) return;
      this.fail('The audio engine stopped answering; check the sound card, then play again to restart it.');
    }, HEARTBEAT_MS);
  }
}
