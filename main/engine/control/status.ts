import type { EngineStatus } from '../../api/schemas/engine.ts';
import { missingDevice } from '../devices/choose.ts';
import { NULL_DEVICE } from '../devices/null-device.ts';
import { expectedLatencyS } from '../devices/open-output.ts';
import { isSoundServer } from '../devices/sound-server.ts';
import type { Controller } from './controller.ts';
import type { Recorder } from './recorder.ts';

/** With a shorter buffer, most of a sound server's gaps are too short to be counted. */
const LEAST_SERVER_BUFFER_FRAMES = 256;

function noticesOf({ playback, source, graph, scan, device, stream }: Controller, recorder: Recorder | null): string[] {
  const { deviceId, sampleRate: askedRate, bufferFrames } = playback.output;
  const sourceRate = source.format.sampleRate;
  const rate = stream?.loop.stream.format.sampleRate ?? askedRate ?? sourceRate;
  const isFallback = deviceId === null && device?.id === NULL_DEVICE.id;
  const silenced = graph.monitor?.player.chain.silencedSampleCount ?? 0;
  // The last source stays open while the devices are looked for, which can take seconds.
  const opened = source.holds(playback) ? source.open : null;
  return [
    !device && missingDevice(scan, deviceId, 'outputs').message,
    isFallback && `${scan.problem ?? 'No sound card has an output.'} Until then, the silent "null" device plays.`,
    rate !== (askedRate ?? sourceRate) &&
      `"${device?.name}" refuses ${askedRate ?? sourceRate} Hz, and runs at ${rate} Hz.`,
    rate !== sourceRate && `The monitor converts ${sourceRate} Hz to ${rate} Hz.`,
    device &&
      isSoundServer(device) &&
      bufferFrames < LEAST_SERVER_BUFFER_FRAMES &&
      `On "${device.name}", a buffer of ${bufferFrames} frames can click without a dropout being counted; use ${LEAST_SERVER_BUFFER_FRAMES} or more to judge the sound.`,
    silenced > 0 && 'The source has samples that are NaN, infinite or absurdly loud; they play as silence.',
    recorder?.failure?.message,
    ...(opened?.warnings ?? []),
    ...graph.notices,
  ].filter((notice) => typeof notice === 'string');
}

/** From the input, or from a control, to the ear. While stopped, it is what playing would give. */
function latencyS({ playback, source, graph, stream, scan, device = NULL_DEVICE }: Controller): number {
  const { sampleRate } = source.format;
  const { monitor } = graph;
  const stageFrames = (monitor?.player.chain.latencyFrames ?? 0) + (monitor?.stages.latencyFrames ?? 0);
  const leadFrames = monitor?.player.feed.leadFrames ?? Number.POSITIVE_INFINITY;
  const connection = {
    device,
    scan,
    settings: playback.output,
    sourceRate: sampleRate,
    input: source.open?.input ?? null,
  };
  const outputS = stream?.loop.latencyS ?? expectedLatencyS(connection);
  return (source.open?.latencyS ?? 0) + (Number.isFinite(leadFrames) ? leadFrames : stageFrames) / sampleRate + outputS;
}

export function statusOf(state: Controller, recorder: Recorder | null): EngineStatus {
  const { playback, transport, source, graph, stream } = state;
  return {
    state: transport.mode === 'playing' ? 'playing' : 'stopped',
    positionS: transport.positionS,
    device: state.device ?? null,
    sampleRate: stream?.loop.stream.format.sampleRate ?? playback.output.sampleRate ?? source.format.sampleRate,
    bufferFrames: playback.output.bufferFrames,
    latencyMs: Math.round(10_000 * latencyS(state)) / 10,
    load: Math.min(1, stream?.loop.load ?? 0),
    dropouts: state.statistics.dropouts,
    monitorLayout: graph.monitor?.mix.layout.name ?? null,
    route: graph.monitor?.mix.route ?? [],
    checkingSpeaker: (transport.mode === 'checking' && stream?.check?.speaker) || null,
    recording: recorder && !recorder.failure ? { path: recorder.path, seconds: recorder.seconds } : null,
    notices: noticesOf(state, recorder),
    silence: graph.silence,
    problems: graph.problems,
    fault: null,
  };
}
