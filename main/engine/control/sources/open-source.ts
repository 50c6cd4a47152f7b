/** A file, the files of a mix, or a live input, ready to be played from. */

import { PeriphonError } from '../../../../dsp/core/errors.ts';
import { parseLayout, usualLayout } from '../../../../dsp/core/layout-text.ts';
import { layoutLabel } from '../../../../dsp/core/layouts.ts';
import type { Device } from '../../../api/schemas/engine.ts';
import type { FileSource, LiveSource } from '../../../api/schemas/sources.ts';
import { checkStemCount, planMix, stemSettingsOf } from '../../../plan/mix.ts';
import { type RenderRequest, type Track, trackOf } from '../../../plan/plan.ts';
import { ALLOW_MICROPHONE, findDevice, missingDevice } from '../../devices/choose.ts';
import type { InputRequest } from '../../devices/open-output.ts';
import type { DeviceScan } from '../../devices/scan.ts';
import { openCapture, type PlaybackStream } from '../../devices/streams.ts';
import { PRE_ROLL_S } from '../../realtime/crossfader.ts';
import { FileFeed } from '../../realtime/file-feed.ts';
import { LiveInput } from '../../realtime/live-input.ts';
import type { CuedFeed } from '../graph.ts';
import type { WorkerClient } from '../workers/calls.ts';
import type { reader } from '../workers/reader.ts';
import { type Loop, ReadAhead } from './read-ahead.ts';

/** How much is read before a file is heard, besides what fills the device's queue at once. */
const CUE_S = 0.5;
const INPUT_QUEUE_BLOCKS = 32;
/** macOS gives a program that may not use the microphone zeros, and no error. */
const SUSPICIOUS_SILENCE_S = 1.5;

export interface CueRequest {
  readonly positionS: number;
  readonly loop: Loop | null;
  readonly output: PlaybackStream;
  onStall(error: Error): void;
}

export interface OpenSource {
  readonly track: Track;
  /** Of a mix: each stem's track, or why it would not open. */
  readonly stems?: RenderRequest['tracks'];
  readonly warnings: readonly string[];
  /** A live source's device, so that the output can share a stream with it. */
  readonly input?: InputRequest | null;
  /** What it adds to the latency, and how often it has dropped out. */
  readonly latencyS: number;
  readonly dropouts: number;
  /** Why it ended early. */
  readonly failure: unknown;
  cue(request: CueRequest): Promise<CuedFeed>;
  setLoop(loop: Loop | null): void;
  /** Keeps a file's read-ahead filled. It is called after every block. */
  topUp(): void;
  /** Stops reading, and lets go of an input device, while nothing plays. */
  suspend(): Promise<void>;
  close(): Promise<void>;
}

export async function openFile(source: FileSource, worker: WorkerClient<typeof reader>): Promise<OpenSource> {
  if (source.path === '-') worker.shareStandardInput();
  const { handle, info } = await worker.call('open', source.path, source);
  return readAhead(worker, handle, info.channels, { track: trackOf(info), warnings: info.warnings });
}

export async function openMix(
  sources: readonly FileSource[],
  worker: WorkerClient<typeof reader>,
): Promise<OpenSource> {
  const refusal = checkStemCount(sources.length);
  if (refusal) throw refusal;
  const { handle, infos } = await worker.call('openMix', sources);
  const settings = stemSettingsOf(sources);
  const stems = infos.map((info, index) => ('error' in info ? info : { ...trackOf(info), stem: settings[index] }));
  const tracks = stems.filter((stem) => 'format' in stem);
  const opened = infos.filter((info) => 'channels' in info);
  const track = { name: 'Mix', format: planMix(tracks, []).format, files: tracks.flatMap(({ files }) => files) };
  const channelCount = opened.reduce((sum, { channels }) => sum + channels, 0);
  return readAhead(worker, handle, channelCount, {
    track,
    stems,
    warnings: opened.flatMap(({ warnings }) => warnings),
  });
}

function readAhead(
  worker: WorkerClient<typeof reader>,
  handle: number,
  channelCount: number,
  opened: Pick<OpenSource, 'track' | 'stems' | 'warnings'>,
): OpenSource {
  const { format } = opened.track;
  let ahead: ReadAhead | null = null;
  const suspend = async (): Promise<void> => ahead?.close();
  return {
    ...opened,
    latencyS: 0,
    dropouts: 0,
    get failure(): unknown {
      return ahead?.failure ?? null;
    },
    async cue({ positionS, loop, output }): Promise<CuedFeed> {
      const position = Math.min(Math.round(positionS * format.sampleRate), format.frames ?? Number.MAX_SAFE_INTEGER);
      const isPastLoop = loop !== null && position >= loop.endFrame;
      const heardFrom = isPastLoop ? loop.startFrame : position;
      const readFrom = Math.max(0, heardFrom - Math.round(PRE_ROLL_S * format.sampleRate));
      // The old feed plays on from what it holds, so that the two do not pull the file to and fro.
      await suspend();
      const cued = new ReadAhead(
        (at, frames) => worker.call('read', handle, at, frames),
        format.sampleRate,
        readFrom,
        loop,
      );
      ahead = cued;
      await cued.fill(CUE_S + output.latencyS);
      return (frame) => new FileFeed(cued, format.sampleRate, channelCount, frame - (heardFrom - readFrom), readFrom);
    },
    setLoop: (loop): void => ahead?.setLoop(loop),
    topUp: (): void => ahead?.topUp(),
    suspend,
    async close(): Promise<void> {
      await suspend();
      await worker.call('close', handle);
    },
  };
}

export function openLive(source: LiveSource, scan: () => DeviceScan): OpenSource {
  const find = (): Device => {
    const device = findDevice(scan(), source.deviceId, 'inputs');
    if (!device) throw missingDevice(scan(), source.deviceId, 'inputs');
    if (highest <= device.inputs) return device;
    throw new PeriphonError(`"${device.name}" has no input ${highest}; choose inputs from 1 to ${device.inputs}.`);
  };
  const highest = Math.max(...source.channels);
  // One channel asked of a stereo device is often the two mixed.
  const requestFor = (device: Device): InputRequest => ({
    device,
    channelCounts: [Math.min(device.inputs, Math.max(2, highest)), device.inputs],
  });
  const layout = source.inputLayout ? parseLayout(source.inputLayout) : usualLayout(source.channels.length);
  if (layout.speakers.length !== source.channels.length) {
    throw new PeriphonError(
      `${layoutLabel(layout)} has ${layout.speakers.length} channels, but ${source.channels.length} inputs are chosen; choose one input for each.`,
    );
  }
  const { sampleRate } = find();
  const format = { sampleRate: source.sampleRate ?? sampleRate, layout, frames: null };
  let input: LiveInput | null = null;
  const suspend = async (): Promise<void> => {
    const closing = input?.close();
    input = null;
    await closing;
  };
  return {
    track: { name: 'Live input', format, files: [] },
    failure: null,
    get warnings(): string[] {
      if (input?.stream.device.hostApi !== 'Core Audio' || (input.silentS ?? 0) < SUSPICIOUS_SILENCE_S) return [];
      return [
        `"${input.stream.device.name}" gives only digital silence. If it should have sound, ${ALLOW_MICROPHONE}.`,
      ];
    },
    get input(): InputRequest | null {
      const device = findDevice(scan(), source.deviceId, 'inputs');
      return device && highest <= device.inputs ? requestFor(device) : null;
    },
    get latencyS(): number {
      return input?.latencyS ?? 0;
    },
    get dropouts(): number {
      return input?.dropouts ?? 0;
    },
    async cue({ output, onStall }): Promise<CuedFeed> {
      const device = find();
      const request = {
        ...requestFor(device),
        number: scan().numbers.get(device.id) ?? -1,
        direction: 'inputs',
        sampleRate: format.sampleRate,
        bufferFrames: output.bufferFrames,
        queueBlocks: INPUT_QUEUE_BLOCKS,
      } as const;
      const stream = output.capture ?? openCapture(request, onStall);
      const opened = new LiveInput(stream, source.channels, format, output.blockMs / 1000);
      input = opened;
      return (frame) => opened.feed(frame);
    },
    setLoop: (): void => {},
    topUp: (): void => {},
    suspend,
    close: suspend,
  };
}
