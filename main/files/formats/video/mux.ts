/** The ffmpeg command that joins the source's streams with the new sound, and which of those streams it can keep. */
import { PeriphonError } from '../../../../dsp/core/errors.ts';
import type { OutputFile } from '../../io/output-file.ts';
import { isBroadcast, isPicture, type Probe, type ProbedStream } from '../ffmpeg/probe.ts';
import { fileUrl, inputArgs, type LogLine, startFfmpeg } from '../ffmpeg/program.ts';
import { timecodeOf } from '../ffmpeg/timing.ts';
import { audioStreamsOf, codecLabel } from '../ffmpeg/track-list.ts';
import type { SoundTrack } from './sound-track.ts';
import type { VideoRequest } from './writer.ts';

export interface Mux {
  readonly request: VideoRequest;
  readonly probe: Probe;
  readonly sound: SoundTrack;
  readonly sampleRate: number;
  /** ffmpeg writes its temporary file. */
  readonly file: OutputFile;
}

export interface KeptStream {
  readonly stream: ProbedStream;
  /** `copy`, or the encoder that converts it. */
  readonly encoder: string;
}

const [SOURCE_INPUT, SOUND_INPUT, SUBTITLE_INPUT] = [0, 1, 2];
/** Enough for any encoder's first packet, with the most channels. */
const TRIAL_BYTES = 2 ** 21;
/** The libavformat versions of ffmpeg 6.0 and 6.1. */
const TIMES_OPUS_IN_MKV = [60, 3];
const WRITES_ROTATION_IN_MKV = [60, 16];
const OPUS_DELAY_S = 312 / 48_000;

const isOlderThan = ({ libraryVersion: own }: Probe, [major, minor]: readonly number[]): boolean =>
  own !== null && (own[0] - major || own[1] - minor) < 0;

export function muxArgs({ request, probe, sound, sampleRate, file }: Mux, kept: readonly KeptStream[]): string[] {
  const { container, source } = request;
  // A broadcast's clock may restart, which ffmpeg mends only when it also moves the file's start to zero.
  const offsetS = (isBroadcast(probe) ? probe.startS : 0) - (source.picture?.originS ?? 0);
  const sourceArgs = (delayS = 0): string[] => [
    '-fflags',
    '+genpts',
    '-itsoffset',
    (offsetS + delayS).toFixed(6),
    ...inputArgs(probe.path),
  ];
  // A player takes Opus's delay off Matroska's timestamps. An older ffmpeg does not add it first, so Opus plays early.
  const delaysOpus = container === 'mkv' && isOlderThan(probe, TIMES_OPUS_IN_MKV);
  const isDelayed = ({ codec }: ProbedStream): boolean => delaysOpus && codec === 'opus' && !isBroadcast(probe);
  // ffmpeg reads an input until its most backward stream has caught up. From the picture's input, a pause in the
  // subtitles would put minutes of picture ahead of their sound in the file, and players would stall.
  const hasSubtitles = kept.some(({ stream }) => stream.type === 'Subtitle');
  const delayedInput = hasSubtitles ? SUBTITLE_INPUT + 1 : SUBTITLE_INPUT;
  const inputOf = (stream: ProbedStream): number => {
    if (stream.type === 'Subtitle') return SUBTITLE_INPUT;
    return isDelayed(stream) ? delayedInput : SOURCE_INPUT;
  };
  const pictureCount = kept.filter(({ stream }) => isPicture(stream)).length;
  const streamArgs = kept.map(({ stream, encoder }, index) => {
    const place = index < pictureCount ? index : index + 1;
    return [
      ...['-map', `${inputOf(stream)}:${stream.index}`, `-c:${place}`, encoder],
      ...(stream.type === 'Audio' ? [`-disposition:${place}`, '-default'] : []),
      ...(isPicture(stream) ? [`-copyinkf:${place}`] : []),
      // Apple's players take HEVC only under this name.
      ...(stream.codec === 'hevc' && container !== 'mkv' && probe.container !== 'mov' ? [`-tag:${place}`, 'hvc1'] : []),
    ];
  });
  const timecode = timecodeOf(probe);
  // The start that ffmpeg moves to zero is that of the streams in use, so a second output uses them all.
  const allStreams = [SOURCE_INPUT, ...(hasSubtitles ? [SUBTITLE_INPUT] : [])].flatMap((input) =>
    `-map ${input}:v -map ${input}:a`.split(' '),
  );
  return [
    ...(isBroadcast(probe) ? ['-y'] : ['-y', '-copyts']),
    ...sourceArgs(),
    ...(delaysOpus && request.codec === 'opus' ? ['-itsoffset', `${OPUS_DELAY_S}`] : []),
    ...[...sound.inputArgs, ...'-probesize 32 -thread_queue_size 64 -i pipe:0'.split(' ')],
    ...(hasSubtitles ? sourceArgs() : []),
    ...(kept.some(({ stream }) => isDelayed(stream)) ? sourceArgs(OPUS_DELAY_S) : []),
    ...streamArgs.slice(0, pictureCount).flat(),
    ...['-map', `${SOUND_INPUT}:0`, ...sound.outputArgs],
    ...streamArgs.slice(pictureCount).flat(),
    ...(request.stripsTags ? ['-map_metadata:g', '-1'] : []),
    // They measure the old sound.
    ...[...probe.tags.keys()].flatMap((name) =>
      /^(replaygain_|itunnorm)/.test(name) ? ['-metadata', `${name}=`] : [],
    ),
    ...(timecode ? ['-metadata', `timecode=${timecode}`] : []),
    // The default timescale would round each track's start to a millisecond.
    ...(container === 'mkv' ? ['-f', 'matroska'] : ['-f', container, '-movie_timescale', `${sampleRate}`]),
    // ffmpeg 5 counts FLAC in MP4 as experimental.
    ...['-strict', 'experimental', fileUrl(file.temporary as string)],
    ...(isBroadcast(probe) ? [...allStreams, ...'-c copy -f null -'.split(' ')] : []),
  ];
}

/** Runs the command as far as the file's header. Returns what ffmpeg objects to, or `null`. */
async function objectionTo(mux: Mux, kept: readonly KeptStream[]): Promise<string | null> {
  const errors: LogLine[] = [];
  let onHeader = (_: true): void => {};
  const header = new Promise<true>((settle) => {
    onHeader = settle;
  });
  const { input, ended, stop } = startFfmpeg(mux.probe.program, muxArgs(mux, kept), (line) => {
    if (line.text.startsWith('Output #0')) onHeader(true);
    if (line.isError) errors.push(line);
  });
  mux.file.onDiscard = stop;
  input.end(Buffer.alloc(TRIAL_BYTES));
  const succeeded = await Promise.race([header, ended]);
  await stop();
  // A decoder may grumble about a stream's first packets while ffmpeg looks at the file.
  const error = errors.find(({ origin }) => !mux.probe.streams.some(({ codec }) => codec === origin)) ?? errors[0];
  return succeeded ? null : (error?.text.trim() ?? 'it stopped early');
}

function describe({ probe }: Mux, stream: ProbedStream): string {
  const { type, codec, language, tags } = stream;
  const kind = `${codecLabel(codec)}${language ? `, ${language}` : ''}`;
  if (type === 'Audio') return `audio track ${audioStreamsOf(probe).indexOf(stream) + 1} (${kind})`;
  if (type === 'Subtitle') return `the subtitles (${kind})`;
  if (type === 'Attachment') return `the attachment ${tags.get('filename') ?? ''}`.trim();
  return type === 'Video' ? 'the cover art' : `a data track (${/\((\w+) \//.exec(stream.details)?.[1] ?? codec})`;
}

/** The encoders to try for a stream, best first. */
function encodersFor({ type }: ProbedStream, container: string): string[] {
  if (type === 'Audio') return ['copy', container === 'mov' ? 'pcm_s24le' : 'flac'];
  if (type === 'Subtitle') return ['copy', container === 'mkv' ? 'srt' : 'mov_text'];
  // ffmpeg would turn a cover into a second picture in Matroska, and drop it from a MOV.
  return (type === 'Video' ? container === 'mp4' : type === 'Attachment' && container === 'mkv') ? ['copy'] : [];
}

/** ffmpeg writes the timecode and chapter tracks of a MOV or MP4 afresh. */
const isRewritten = ({ type, details }: ProbedStream): boolean => type === 'Data' && /\((tmcd|text) \//.test(details);

/** Asks this ffmpeg what the container takes, so that a refusal comes before the work. */
export async function chooseStreams(mux: Mux): Promise<KeptStream[]> {
  const { container, replacesAudio, warnings, source } = mux.request;
  const label = container.toUpperCase();
  const pictures = mux.probe.streams.filter(isPicture).map((stream) => ({ stream, encoder: 'copy' }));
  const others = ['Audio', 'Subtitle', 'Video', 'Attachment', 'Data']
    .flatMap((type) => mux.probe.streams.filter((stream) => stream.type === type))
    .filter((stream) => !isPicture(stream) && !isRewritten(stream) && !(replacesAudio && stream.type === 'Audio'));
  const copyable = others.filter((stream) => encodersFor(stream, container).length > 0);
  let kept = [...pictures, ...copyable.map((stream) => ({ stream, encoder: 'copy' }))];
  if ((await objectionTo(mux, kept)) !== null) {
    const objection = await objectionTo(mux, pictures);
    if (objection !== null) {
      throw new PeriphonError(
        `This ffmpeg cannot put the picture of "${source.name}" (${source.picture?.codec}) and the new sound into ${label} (${objection}); choose another container or codec.`,
      );
    }
    kept = [...pictures];
    for (const stream of copyable) {
      for (const encoder of encodersFor(stream, container)) {
        if ((await objectionTo(mux, [...pictures, { stream, encoder }])) !== null) continue;
        kept.push({ stream, encoder });
        if (encoder !== 'copy')
          warnings.add(`${label} cannot hold ${describe(mux, stream)} unchanged, so ${codecLabel(encoder)} was used.`);
        break;
      }
    }
  }
  if (mux.probe.isRotated && container === 'mkv' && isOlderThan(mux.probe, WRITES_ROTATION_IN_MKV)) {
    warnings.add(
      `This ffmpeg cannot keep the rotation of "${source.name}" in MKV, so its picture will play turned; write an MP4 or a MOV, or use ffmpeg 6.1 or later.`,
    );
  }
  const lost = others.filter((stream) => !kept.some((each) => each.stream === stream));
  if (lost.length > 0)
    warnings.add(`Not carried over into ${label}: ${lost.map((stream) => describe(mux, stream)).join('; ')}.`);
  return kept;
}
