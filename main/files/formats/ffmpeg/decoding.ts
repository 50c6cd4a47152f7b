/** One run of ffmpeg that decodes one audio track to float samples, with their timestamps. */
import { type AudioShape, labelsOf } from './layouts.ts';
import { NUT_OUTPUT_ARGS, type NutPacket, NutReader } from './nut.ts';
import { isAacInCaf, type Probe, type ProbedStream } from './probe.ts';
import { inputArgs, type LogLine, startFfmpeg } from './program.ts';

export type StatedShape = Omit<AudioShape, 'labels'>;

export interface Decoding {
  /** Each rate and layout that the track has had so far. */
  readonly shapes: readonly StatedShape[];
  /** What the packets hold. `null` if ffmpeg could decode nothing. */
  shape(): Promise<AudioShape | null>;
  next(): Promise<NutPacket | null>;
  /** When it has ended: what it complained of, if anything. */
  complaint(): Promise<string | null>;
  stop(): Promise<void>;
}

/** ffmpeg logs this whenever it builds its filters: at the start, and at each change of format. */
export function noteShape(shapes: StatedShape[], { text }: LogLine): void {
  const [, rate, layout] = /^tb:\S+ samplefmt:\S+ samplerate:(\d+) chlayout:(.+)$/.exec(text) ?? [];
  if (layout && !shapes.some((shape) => shape.layout === layout && shape.sampleRate === Number(rate)))
    shapes.push({ sampleRate: Number(rate), layout });
}

/** Complaints about the other streams, or about our own pipe, say nothing of the sound. */
function concernsTrack({ origin }: LogLine, probe: Probe, stream: ProbedStream): boolean {
  if (origin === stream.codec) return true;
  return !/^(NULL|nut|extract_extradata)$/.test(origin) && !probe.streams.some(({ codec }) => codec === origin);
}

function conversionArgs({ sampleRate, labels }: AudioShape): string[] {
  const channels = labels.every(Boolean)
    ? ['-af', `aformat=channel_layouts=${labels.join('+')}`]
    : ['-ac', `${labels.length}`];
  return ['-ar', `${sampleRate}`, ...channels];
}

/** `forced` is the shape to convert to. Without it, the track keeps the one that it starts with. */
export function startDecoding(
  probe: Probe,
  stream: ProbedStream,
  forced: AudioShape | null,
  seekS: number | null,
): Decoding {
  const args = [
    '-copyts',
    ...(/ac3$/.test(stream.codec) ? ['-drc_scale', '0'] : []),
    // Only some versions remove the encoder's delay from a CAF, so all are told to leave it to `cafSpan`.
    ...(isAacInCaf(probe, stream) ? ['-flags2', '+skip_manual'] : []),
    ...(seekS === null ? [] : ['-noaccurate_seek', '-seek_timestamp', '1', '-ss', seekS.toFixed(3)]),
    ...inputArgs(probe.path),
    ...['-map', `0:${stream.index}`, '-c:a', 'pcm_f32le'],
    ...(forced ? conversionArgs(forced) : []),
    ...NUT_OUTPUT_ARGS,
  ];
  const shapes: StatedShape[] = [];
  let complaint: string | null = null;
  let onShape = (): void => {};
  const hasShape = new Promise<void>((settle) => {
    onShape = settle;
  });
  const onLog = (line: LogLine): void => {
    noteShape(shapes, line);
    if (shapes.length > 0) onShape();
    if (line.isError && concernsTrack(line, probe, stream)) complaint ??= line.text.slice(0, 200).trim();
  };
  const { output, ended, stop } = startFfmpeg(probe.program, args, onLog, 'verbose');
  const packets = new NutReader(output);
  // Node throws away what a process wrote if nobody is reading when it ends.
  let first: Promise<NutPacket | null> | null = packets.next();
  return {
    shapes,
    stop,
    async shape(): Promise<AudioShape | null> {
      await Promise.race([hasShape, ended]);
      if (shapes.length === 0) return null;
      return forced ?? { ...shapes[0], labels: await labelsOf(probe.program, shapes[0].layout) };
    },
    async next(): Promise<NutPacket | null> {
      const packet = await (first ?? packets.next());
      first = null;
      return packet;
    },
    complaint: async () => ((await ended) ? complaint : (complaint ?? 'it stopped early')),
  };
}
