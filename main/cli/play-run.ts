import { PeriphonError } from '../../dsp/core/errors.ts';
import { parseLayout } from '../../dsp/core/layout-text.ts';
import { layoutLabel } from '../../dsp/core/layouts.ts';
import { takesMicrophones } from '../../dsp/core/plan.ts';
import type { EngineStatus, Playback } from '../api/schemas/engine.ts';
import { Engine } from '../engine/supervisor/supervisor.ts';
import { isAssumedLayoutWarning } from '../files/audio/open.ts';
import { printJson, printWarning } from './output.ts';
import type { PlayOptions } from './play.ts';
import { type PlayRequest, readPlayRequest, routesFor } from './play-request.ts';
import { type Piece, piecesOf } from './play-sources.ts';

const ERASE_LINE = '\r\u001b[K';
/** One Ctrl+C comes from the terminal, and again from each script above this one, such as `npm start`. */
const REPEATED_SIGNAL_MS = 1500;

const dropoutsText = (count: number): string => `${count} dropout${count === 1 ? '' : 's'}`;

function progressLine({ positionS, device, monitorLayout, latencyMs, load, dropouts }: EngineStatus): string {
  const time = `${Math.floor(positionS / 60)}:${(positionS % 60).toFixed(1).padStart(4, '0')}`;
  const layout = monitorLayout ? layoutLabel(parseLayout(monitorLayout)) : '';
  return `${time}  ${layout} on ${device?.name}  ${Math.round(latencyMs)} ms  load ${Math.round(100 * load)} %  ${dropoutsText(dropouts)}`;
}

/** One call of `play`: its engine, and what it has played so far. */
class PlayRun {
  readonly result = { frames: 0, dropouts: 0, latencyMs: 0, load: 0 };
  private readonly engine: Engine;
  private readonly request: PlayRequest;
  private readonly warned = new Set<string>();
  private recordPath: string | undefined;
  private leftS: number;
  private chainLayout = '';
  private onChange: (status: EngineStatus) => void = () => {};

  constructor(request: PlayRequest, readsStandardInput: boolean, recordPath: string | undefined) {
    this.request = request;
    this.recordPath = recordPath;
    this.leftS = request.seconds;
    this.engine = new Engine({
      readsStandardInput,
      onStatus: (status): void => this.onChange(status),
      onMeters: (frame): void => {
        this.chainLayout = frame.output.layout;
      },
    });
  }

  get isOver(): boolean {
    return this.leftS <= 0;
  }

  interrupt(): void {
    this.leftS = 0;
    this.engine.pause();
  }

  async play(piece: Piece, startS: number): Promise<void> {
    const { engine, result } = this;
    await this.load({ ...this.request.playback, ...piece });
    if (this.recordPath !== undefined) await engine.record(this.recordPath);
    this.recordPath = undefined;
    if (this.isOver) return;
    engine.seek(startS);
    await this.untilStopped();
    const { frames, playedS, meanLoad } = engine.statistics;
    this.leftS -= playedS + 1e-4;
    result.load += (meanLoad - result.load) * (frames / Math.max(1, result.frames + frames));
    result.frames += frames;
    result.dropouts += engine.status.dropouts;
    this.check();
  }

  async finish(): Promise<void> {
    await this.engine.record(null);
  }

  close(): Promise<void> {
    return this.engine.close();
  }

  private async load(first: Playback): Promise<void> {
    const { engine } = this;
    const { route, studio } = this.request;
    engine.setPlayback(first);
    await engine.settled();
    // Only the engine knows which device plays, and a speaker set is wired to one.
    const own = engine.status.device ? studio.monitorOn(engine.status.device) : {};
    const playback = { ...first, monitor: { ...first.monitor, ...own } };
    engine.setPlayback(playback);
    await engine.settled();
    const { device, monitorLayout } = engine.status;
    if (route && device && monitorLayout && engine.status.problems.length === 0) {
      // A route for the chain's own channels avoids the fold-down that a small device would get.
      const fitsChain =
        playback.monitor.output === 'speakers' &&
        typeof route !== 'string' &&
        parseLayout(this.chainLayout).speakers.length === route.length;
      const routes = routesFor(route, device, fitsChain ? this.chainLayout : monitorLayout);
      engine.setPlayback({ ...playback, output: { ...playback.output, routes } });
      await engine.settled();
    }
    this.check();
  }

  private async untilStopped(): Promise<void> {
    const { engine } = this;
    engine.play(Number.isFinite(this.leftS) ? this.leftS : null);
    await engine.settled();
    await new Promise<void>((resolve) => {
      this.onChange = (status): void => {
        this.warn(status);
        // The engine plays on without a stage that fails, which suits the window but not a script.
        if (status.state === 'playing' && status.problems.length > 0) engine.pause();
        if (status.state !== 'playing') {
          resolve();
          return;
        }
        this.result.latencyMs = status.latencyMs;
        if (process.stderr.isTTY)
          process.stderr.write(ERASE_LINE + progressLine(status).slice(0, process.stderr.columns - 1));
      };
      this.onChange(engine.status);
    });
    this.onChange = (): void => {};
    if (process.stderr.isTTY) process.stderr.write(ERASE_LINE);
    if (engine.status.state !== 'fault') await engine.settled();
  }

  private check(): void {
    const { status } = this.engine;
    const failure = status.fault ?? status.problems[0]?.message;
    if (failure) throw new PeriphonError(failure);
    this.warn(status);
  }

  private warn({ notices, silence }: EngineStatus): void {
    for (const notice of silence ? [...notices, silence] : notices) {
      if (this.warned.has(notice)) continue;
      if (isAssumedLayoutWarning(notice) && takesMicrophones(this.request.playback.chain)) continue;
      if (process.stderr.isTTY) process.stderr.write(ERASE_LINE);
      printWarning(notice);
      this.warned.add(notice);
    }
  }
}

/** The first signal fades out and reports; a later one ends the process at once. */
function onStopSignal(stop: () => void): void {
  let firstAtMs: number | undefined;
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, () => {
      firstAtMs ??= performance.now();
      if (performance.now() - firstAtMs < REPEATED_SIGNAL_MS) stop();
      else process.removeAllListeners(signal).kill(process.pid, signal);
    });
  }
}

export async function play(input: string | undefined, options: PlayOptions): Promise<void> {
  const request = await readPlayRequest(input, options);
  const pieces = input === undefined ? [request.playback] : await piecesOf(input, options, request.playback.chain);
  const run = new PlayRun(request, input === '-', options.record);
  onStopSignal(() => run.interrupt());
  try {
    for (const [index, piece] of pieces.entries()) {
      if (!run.isOver) await run.play(piece, index === 0 ? request.startS : 0);
    }
    await run.finish();
  } finally {
    await run.close();
  }
  const { frames, dropouts, latencyMs, load } = run.result;
  if (options.json) printJson({ frames, dropouts, latencyMs, load: Number(load.toPrecision(3)) });
  else
    console.log(
      `Played ${frames} frames: ${dropoutsText(dropouts)}, ${Math.round(latencyMs)} ms latency, load ${(100 * load).toFixed(1)} %.`,
    );
}
