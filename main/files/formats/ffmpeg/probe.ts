/** What ffmpeg says a file holds. Many users have no ffprobe, so this reads ffmpeg's own description. */
import { inputArgs, runFfmpeg } from './program.ts';

/** Tag names are in lower case. */
type Tags = Map<string, string>;

export interface ProbedStream {
  readonly index: number;
  readonly type: string;
  readonly codec: string;
  /** The rest of its line: the rate and layout, or the size and frame rate, then flags such as `(default)`. */
  readonly details: string;
  /** The container's own number for it. */
  readonly id: number | null;
  readonly language: string | null;
  readonly tags: Tags;
}

export interface Probe {
  readonly program: string;
  readonly path: string;
  /** The first of the demuxer's names: `mov` for MP4 too, and `matroska` for WebM. Empty if ffmpeg cannot read it. */
  readonly container: string;
  readonly durationS: number | null;
  readonly startS: number;
  readonly tags: Tags;
  readonly streams: readonly ProbedStream[];
  readonly chapterCount: number;
  /** A player turns the picture, as for a phone that was held upright. */
  readonly isRotated: boolean;
  /** The major and minor version of this ffmpeg's libavformat. Known only for a file with a picture. */
  readonly libraryVersion: readonly [number, number] | null;
  /** The first video stream that is not cover art, and the timestamp of its first frame. */
  readonly picture: { readonly stream: ProbedStream; readonly startS: number } | null;
}

/** The first frame to be shown is among the first to be decoded. */
const PICTURE_PACKETS = 16;
const NO_TIMESTAMP = -(2 ** 62);

export const isBroadcast = ({ container }: Probe): boolean => /^(mpegts|mpeg)$/.test(container);

export const isAacInCaf = ({ container }: Probe, { codec }: ProbedStream): boolean =>
  container === 'caf' && codec === 'aac';

export const isPicture = ({ type, details }: ProbedStream): boolean =>
  type === 'Video' && !/\((attached pic|timed thumbnails)\)/.test(details);

function parseStreams(lines: readonly string[]): { tags: Tags; streams: ProbedStream[] } {
  const tags: Tags = new Map();
  const streams = new Map<number, ProbedStream>();
  let current: Tags | null = tags;
  for (const line of lines) {
    const stream = /^ {2,4}Stream #0:(\d+)(?:\[(\w+)\])?(?:\(([^)]*)\))?[^:]*: (\w+): (\w+)(.*)/.exec(line);
    const tag = /^ {4,}(\S+) *: (.*)/.exec(line);
    if (stream) {
      const [, index, id, language, type, codec, details] = stream;
      current = new Map();
      streams.set(Number(index), {
        index: Number(index),
        id: id ? Number(id) : null,
        language: language && language !== 'und' ? language : null,
        type,
        codec,
        details,
        tags: current,
      });
    } else if (/^ {2}(?!Metadata)\S/.test(line)) current = null;
    else if (tag) current?.set(tag[1].toLowerCase(), tag[2]);
  }
  return { tags, streams: [...streams.values()].sort((a, b) => a.index - b.index) };
}

/** From the `framecrc` listing of the first packets: stream, decoding time, presentation time, and so on. */
function firstFrameS(listing: string, container: string): number | null {
  const [, numerator, denominator] = /^#tb 0: (\d+)\/(\d+)/m.exec(listing) ?? [];
  const packets = [...listing.matchAll(/^0, *(-?\d+), *(-?\d+),/gm)].map(([, dts, pts]) => [Number(dts), Number(pts)]);
  if (packets.length === 0) return null;
  // AVI stores no presentation times.
  const times = packets.map(([dts, pts]) => (pts > NO_TIMESTAMP && container !== 'avi' ? pts : dts));
  const startS = (Math.min(...times.filter((time) => time > NO_TIMESTAMP)) * Number(numerator)) / Number(denominator);
  // An edit list hides the frames before zero.
  if (container === 'mov') return Math.max(0, startS);
  return Number.isFinite(startS) ? startS : null;
}

export async function probeFile(program: string, path: string): Promise<Probe> {
  const lines: string[] = [];
  let isDescribing = false;
  const listPackets = `-map 0:V:0? -an -sn -dn -c copy -copyinkf -frames:v ${PICTURE_PACKETS} -f framecrc pipe:1`;
  // With no picture there is nothing to list, and ffmpeg fails after it has described the file.
  const { text } = await runFfmpeg(program, ['-copyts', ...inputArgs(path), ...listPackets.split(' ')], (line) => {
    if (/^(Input #0|Output #|Stream mapping:)/.test(line.text)) isDescribing = line.text.startsWith('Input');
    if (isDescribing && !line.origin) lines.push(line.text);
  });
  const description = lines.join('\n');
  const container = /^Input #0, (\w+)/.exec(description)?.[1] ?? '';
  const clock = /^ {2}Duration: (\d+):(\d+):([\d.]+)/m.exec(description)?.slice(1);
  const { tags, streams } = parseStreams(lines);
  const stream = streams.find(isPicture);
  const pictureStartS = firstFrameS(text, container);
  const version = /^#software: Lavf(\d+)\.(\d+)/m.exec(text);
  return {
    program,
    path,
    container,
    durationS: clock?.reduce((seconds, part) => 60 * seconds + Number(part), 0) ?? null,
    startS: Number(/^ {2}Duration: .*start: (-?[\d.]+)/m.exec(description)?.[1] ?? 0),
    tags,
    streams,
    chapterCount: lines.filter((line) => /^ {4}Chapter #/.test(line)).length,
    isRotated: Number(/^ +display ?matrix: rotation of (-?[\d.]+)/im.exec(description)?.[1] ?? 0) !== 0,
    libraryVersion: version && [Number(version[1]), Number(version[2])],
    picture: stream && pictureStartS !== null ? { stream, startS: pictureStartS } : null,
  };
}
