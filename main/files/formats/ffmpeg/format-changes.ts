/** Finds out beforehand whether a track changes its channels or rate, as a broadcast does between programmes. */
import { identifyFiles } from '../../identify.ts';
import { noteShape, type StatedShape } from './decoding.ts';
import { type AudioShape, describeLayout, labelsOf } from './layouts.ts';
import { NUT_OUTPUT_ARGS, NutReader } from './nut.ts';
import type { Probe, ProbedStream } from './probe.ts';
import { inputArgs, runFfmpeg, startFfmpeg } from './program.ts';

const MAX_REMEMBERED = 64;
const LONG_TRACK_S = 600;
/** Containers that are joined end to end or recorded off the air, and have no header to fix the format. */
const STREAM_CONTAINERS = /^(mpegts|mpeg|ogg|flv|wtv|aac|loas|latm|mp3|flac|dts|spdif|wav)$/;

/** The rate and channel mode in the header of an AC-3 or E-AC-3 frame (ATSC A/52), and whether more frames follow. */
function ac3Mode(frame: Buffer): number {
  if (frame[5] >> 3 > 10) {
    const hasDependentFrames = frame.length > 2 * ((((frame[2] & 7) << 8) | frame[3]) + 1);
    return 0x1000 | (Number(hasDependentFrames) << 8) | (frame[4] & 0xcf);
  }
  const mode = frame[6] >> 5;
  const mixLevels = Number((mode & 1) === 1 && mode !== 1) + Number(mode >= 4) + Number(mode === 2);
  return (frame[4] & 0xc0) | (mode << 1) | ((frame[6] >> (4 - 2 * mixLevels)) & 1);
}

const mpegMode = (frame: Buffer): number => ((frame[1] & 0x18) << 8) | (frame[2] & 0x0c) | Number(frame[3] >> 6 === 3);
const adtsMode = (frame: Buffer): number => ((frame[2] & 0x3d) << 8) | (frame[3] & 0xc0);
/** The rate and the count of channels. Assignments from 8 on are ways to code two channels. */
const flacMode = (frame: Buffer): number => ((frame[2] & 0x0f) << 8) | (frame[3] & 0x80 ? 0x10 : frame[3] & 0xf0);

function modeReader({ container }: Probe, { codec }: ProbedStream): ((frame: Buffer) => number) | null {
  if (/^e?ac3$/.test(codec)) return ac3Mode;
  if (/^mp[123]$/.test(codec)) return mpegMode;
  // The links of a chained Ogg have header packets between their frames.
  if (codec === 'flac' && container !== 'ogg') return flacMode;
  return codec === 'aac' && /^(aac|mpegts)$/.test(container) ? adtsMode : null;
}

const trackArgs = ({ path }: Probe, { index }: ProbedStream): string[] => [...inputArgs(path), '-map', `0:${index}`];

/** Reading the frames' headers is many times quicker than decoding them. */
async function headersAgree(probe: Probe, stream: ProbedStream, modeOf: (frame: Buffer) => number): Promise<boolean> {
  const args = [...trackArgs(probe, stream), '-c', 'copy', ...NUT_OUTPUT_ARGS];
  const { output, ended, stop } = startFfmpeg(probe.program, args);
  const packets = new NutReader(output);
  try {
    const modes = new Set<number>();
    for (let packet = await packets.next(); packet; packet = await packets.next())
      if (modes.add(modeOf(packet.bytes)).size > 1) return false;
    return await ended;
  } finally {
    await stop();
  }
}

async function scan(probe: Probe, stream: ProbedStream): Promise<StatedShape[]> {
  const modeOf = modeReader(probe, stream);
  const canChange = STREAM_CONTAINERS.test(probe.container) && !/pcm_/.test(stream.codec);
  if (modeOf ? await headersAgree(probe, stream, modeOf) : !canChange) return [];
  const shapes: StatedShape[] = [];
  const args = [...trackArgs(probe, stream), '-f', 'null', '-'];
  await runFfmpeg(probe.program, args, (line) => noteShape(shapes, line), 'verbose');
  return shapes;
}

const scans = new Map<string, Promise<StatedShape[]>>();

/** Each rate and layout of a track that starts with `first`. It may be empty if there is only the one. */
export async function findShapes(probe: Probe, stream: ProbedStream, first: AudioShape): Promise<AudioShape[]> {
  // A film's file is long to read through, and a track that starts in 5.1 is hardly ever wider later.
  if ((probe.durationS ?? 0) > LONG_TRACK_S && first.labels.length >= 6 && first.sampleRate >= 48_000) return [];
  const key = JSON.stringify([await identifyFiles([probe.path]), stream.index]);
  if (scans.size >= MAX_REMEMBERED) scans.clear();
  const scanning = scans.get(key) ?? scan(probe, stream);
  scans.set(key, scanning);
  const shapes: AudioShape[] = [];
  for (const shape of await scanning) shapes.push({ ...shape, labels: await labelsOf(probe.program, shape.layout) });
  return shapes;
}

/** The shape that holds all of these. */
export function widestShape(shapes: readonly AudioShape[]): AudioShape {
  const widest = shapes.reduce((best, shape) => (shape.labels.length > best.labels.length ? shape : best));
  const sampleRate = Math.max(...shapes.map((shape) => shape.sampleRate));
  // Surrounds can be moved to other surrounds, but a missing centre or LFE has to be added.
  const added = ['FC', 'LFE'].filter(
    (label) =>
      !widest.labels.includes(label) && shapes.some(({ labels }) => labels.length > 1 && labels.includes(label)),
  );
  if (added.length === 0) return { ...widest, sampleRate };
  const fronts = ['FL', 'FR', 'FC', 'LFE'].filter((label) => [...widest.labels, ...added].includes(label));
  const labels = [...fronts, ...widest.labels.filter((label) => !fronts.includes(label))];
  return { sampleRate, labels, layout: `${labels.length} channels` };
}

export function formatChangeWarning(path: string, shapes: readonly StatedShape[], read: StatedShape): string {
  const describe = ({ layout, sampleRate }: StatedShape): string => `${describeLayout(layout)} at ${sampleRate} Hz`;
  return `"${path}" changes its format in midstream (${shapes.map(describe).join(', then ')}), so all of it is read as ${describe(read)}.`;
}
