import type { Device, EngineStatus, Playback } from '../api/schemas/engine.ts';
import { missingDevice } from './devices/choose.ts';
import { NULL_DEVICE } from './devices/null-device.ts';
import { queueBlocksFor } from './devices/open-output.ts';
import type { Scan } from './devices/scan.ts';
import { outputLatencyS } from './devices/streams.ts';
import type { Recorder } from './recorder.ts';
import type { Rig } from './rig.ts';
import type { Run } from './run.ts';
import type { SourceSlot } from './sources/source-slot.ts';
import type { Transport } from './transport.ts';

export interface EngineState {
  readonly playback: Playback;
  readonly transport: Transport;
  readonly source: SourceSlot;
  readonly rig: Rig;
  readonly scan: Scan;
  readonly device: Device | undefined;
  readonly run: Run | null;
  readonly recorder: Recorder | null;
  /** Of the runs that have ended since playing was asked for. */
  readonly earlierDropouts: number;
}

function noticesOf({ playback, source, rig, scan, device, run, recorder }: EngineState): string[] {
  const { deviceId, sampleRate: askedRate } = playback.output;
  const sourceRate = source.format.sampleRate;
  const rate = run?.player.stream.format.sampleRate ?? askedRate ?? sourceRate;
  const isFallback = deviceId === null && device?.id === NULL_DEVICE.id;
  const silenced = rig.monitor?.program.chain.silencedSampleCount ?? 0;
  // The last source stays open while the devices are looked for, which can take seconds.
  const opened = source.holds(playback.source) ? source.open : null;
  return [
    !device && missingDevice(scan, deviceId, 'outputs').message,
    isFallback && `${scan.problem ?? 'No sound card has an output.'} Until then, the silent "null" device plays.`,
    rate !== (askedRate ?? sourceRate) &&
      `"${device?.name}" refuses ${askedRate ?? sourceRate} Hz, and runs at ${rate} Hz.`,
    rate !== sourceRate && `The monitor converts ${sourceRate} Hz to ${rate} Hz.`,
    silenced > 0 && 'The source has samples that are NaN, infinite or absurdly loud; they play as silence.',
    recorder?.failure?.message,
    ...(opened?.warnings ?? []),
    ...rig.notices,
  ].filter((notice) => typeof notice === 'string');
}

/** From the input, or from a control, to the ear. While stopped, it is what playing would give. */
function latencyS({ playback, source, rig, run }: EngineState): number {
  const { sampleRate } = source.format;
  const { monitor } = rig;
  const stageFrames = (monitor?.program.chain.latencyFrames ?? 0) + (monitor?.stages.latencyFrames ?? 0);
  const leadFrames = monitor?.program.feed.leadFrames ?? Number.POSITIVE_INFINITY;
  const blockS = playback.output.bufferFrames / (playback.output.sampleRate ?? sampleRate);
  const outputS = run?.player.latencyS ?? outputLatencyS(queueBlocksFor(source.isLive), blockS);
  return (source.open?.latencyS ?? 0) + (Number.isFinite(leadFrames) ? leadFrames : stageFrames) / sampleRate + outputS;
}

export function statusOf(state: EngineState): EngineStatus {
  const { playback, transport, source, rig, run, recorder } = state;
  const { problem } = source;
  return {
    state: transport.mode === 'playing' ? 'playing' : 'stopped',
    positionS: transport.positionS,
    device: run?.device ?? state.device ?? null,
    sampleRate: run?.player.stream.format.sampleRate ?? playback.output.sampleRate ?? source.format.sampleRate,
    bufferFrames: playback.output.bufferFrames,
    latencyMs: Math.round(10_000 * latencyS(state)) / 10,
    load: Math.min(1, run?.player.load ?? 0),
    dropouts: state.earlierDropouts + (run ? run.player.dropouts + (source.open?.dropouts ?? 0) : 0),
    monitorLayout: rig.monitor?.plan.layout.name ?? null,
    route: rig.monitor?.plan.route ?? [],
    checkingSpeaker: (transport.mode === 'checking' && run?.check?.speaker) || null,
    recording: recorder && !recorder.failure ? { path: recorder.path, seconds: recorder.seconds } : null,
    notices: noticesOf(state),
    problems: [
      ...(problem === null ? [] : [{ part: 'source' as const, stageIndex: null, message: problem }]),
      ...rig.problems,
    ],
    fault: null,
  };
}
