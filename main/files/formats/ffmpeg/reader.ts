/** Every other format, and the sound of a video, through the user's ffmpeg. */
import { PeriphonError, UsageError } from '../../../../dsp/core/errors.ts';
import { checkAudioLimits } from '../../../../dsp/core/limits.ts';
import type { PictureInfo } from '../../../api/schemas/sources.ts';
import { storedFromLabels, storedFromTrackNames } from '../../audio/channel-labels.ts';
import type { StoredLayout } from '../../audio/channel-order.ts';
import type { Decoder, ReaderContext, StreamHeader } from '../../audio/decoder.ts';
import { parseStoredLayout } from '../../audio/metadata.ts';
import type { ByteInput } from '../../io/bytes.ts';
import { type CafChunks, readCafChunks } from '../caf/reader.ts';
import { doubtfulOrderWarnings, readCoreAudioLayout } from '../shared/core-audio-layout.ts';
import { decodePackets } from '../shared/packet-decoder.ts';
import { speakerLabels } from './layouts.ts';
import { type MovTrack, readMovTracks } from './mov.ts';
import { type Probe, probeFile } from './probe.ts';
import { findFfmpeg, INSTALL_ADVICE } from './program.ts';
import { storedFromSpatialAudio } from './spatial-audio.ts';
import { cafSpan, endOf, frameRateOf, originOf, timeMetadata } from './timing.ts';
import { audioStreamsOf, codecLabel, listTracks, parseTrackChoice, severalTracksWarning } from './track-list.ts';
import { type OpenedTrack, openTrack, TrackReader } from './track-reader.ts';

async function probeSound({ path, foreignEncoding: encoding }: ReaderContext): Promise<Probe> {
  const program = await findFfmpeg();
  if (!program) {
    const kind = encoding === null ? 'is not a WAV, AIFF, FLAC, MP3, Vorbis or Opus file' : `is ${encoding}`;
    const need = encoding === null ? 'if it is audio of another kind' : 'to open it';
    throw new PeriphonError(`"${path}" ${kind}; ${need}, ${INSTALL_ADVICE}.`);
  }
  const probe = await probeFile(program, path);
  if (audioStreamsOf(probe).length > 0) return probe;
  throw new PeriphonError(
    probe.container
      ? `"${path}" has no sound in it; choose an audio file.`
      : `"${path}" is not an audio file, or is too damaged to read; check that it is the right file.`,
  );
}

/** A compressed stream has an order of its own, which its decoder undoes. PCM comes as the file holds it. */
const isInFileOrder = (tracks: readonly OpenedTrack[]): boolean =>
  tracks.length === 1 && /^(ad)?pcm_/.test(tracks[0].stream.codec);

function layoutOf(
  tracks: readonly OpenedTrack[],
  mov: MovTrack | undefined,
  caf: CafChunks | null,
): StoredLayout | null {
  const labels = speakerLabels(tracks.flatMap(({ shape }) => shape.labels));
  const field =
    mov?.spatialAudio && tracks.length === 1 ? storedFromSpatialAudio(mov.spatialAudio, labels.length) : null;
  if (field) return field;
  const channelLayout = mov?.channelLayout?.bytes ?? caf?.channelLayout;
  const own = parseStoredLayout(tracks[0].stream.tags.get('periphon_layout_v1'), labels.length);
  const ofContainer = readCoreAudioLayout(isInFileOrder(tracks) ? channelLayout : undefined, labels.length);
  const stated = storedFromLabels(labels.length, { ...ofContainer, own });
  const titles = tracks.map(({ stream }) => stream.tags.get('title') ?? '');
  const titled = tracks.length > 1 && titles.length === labels.length ? storedFromTrackNames(titles) : null;
  return stated ?? storedFromTrackNames(labels) ?? titled;
}

function pictureOf(probe: Probe, originS: number): PictureInfo | undefined {
  if (!probe.picture) return undefined;
  const { stream, startS } = probe.picture;
  const [, width = 0, height = 0] = (/, (\d+)x(\d+)/.exec(stream.details) ?? []).map(Number);
  return { codec: stream.codec, width, height, frameRate: frameRateOf(probe), startS: startS - originS, originS };
}

/** Reads several tracks side by side. One that ends early goes on in silence. */
function joinTracks(header: StreamHeader, members: readonly Decoder[], notes: readonly string[]): Decoder {
  return {
    header,
    get warnings(): Set<string> {
      return new Set([...notes, ...members.flatMap((member) => [...member.warnings])]);
    },
    async read(rows, wanted): Promise<number> {
      let [longest, channel] = [0, 0];
      for (const member of members) {
        const own = rows.slice(channel, channel + member.header.channels);
        const count = await member.read(own, wanted);
        for (const row of own) row.fill(0, count, wanted);
        longest = Math.max(longest, count);
        channel += own.length;
      }
      return longest;
    },
    seek: (frame) => Promise.all(members.map((member) => member.seek(frame))).then(() => {}),
    close: () => Promise.all(members.map((member) => member.close())).then(() => {}),
  };
}

function headerOf(
  probe: Probe,
  tracks: readonly OpenedTrack[],
  originS: number,
  stored: StoredLayout | null,
): StreamHeader {
  const [{ stream, shape }] = tracks;
  const { sampleRate } = shape;
  const channels = tracks.reduce((sum, track) => sum + track.shape.labels.length, 0);
  checkAudioLimits(`"${probe.path}"`, sampleRate, channels);
  if (tracks.some((track) => track.shape.sampleRate !== sampleRate))
    throw new UsageError(`The chosen tracks of "${probe.path}" differ in sample rate; choose tracks of one rate.`);
  return {
    format: `${codecLabel(stream.codec)}, through ffmpeg`,
    sampleRate,
    channels,
    frames: null,
    estimatedFrames: probe.durationS ? Math.round(probe.durationS * sampleRate) : undefined,
    stored,
    isInteger: false,
    metadata: timeMetadata(probe, originS, sampleRate),
    picture: pictureOf(probe, originS),
    language: stream.language ?? undefined,
  };
}

export async function openReader(input: ByteInput, context: ReaderContext): Promise<Decoder> {
  const probe = await probeSound(context);
  const movTracks = probe.container === 'mov' ? await readMovTracks(input) : null;
  const caf = probe.container === 'caf' ? await readCafChunks(input) : null;
  // ffmpeg opens the file itself.
  await input.close();
  const listed = listTracks(probe);
  const hasSeveral = listed.length > 1;
  // In a file of one track, the choice is among its channels, and is not made here.
  const numbers = hasSeveral && context.track ? parseTrackChoice(context.track, listed, probe.path) : [1];
  const notes = hasSeveral && !context.track ? [severalTracksWarning(listed, probe.path)] : [];
  const tracks: OpenedTrack[] = [];
  try {
    for (const number of numbers) tracks.push(await openTrack(probe, audioStreamsOf(probe)[number - 1]));
    const movOf = ({ stream }: OpenedTrack): MovTrack | undefined => movTracks?.get(stream.id ?? -1);
    if (isInFileOrder(tracks))
      notes.push(
        ...doubtfulOrderWarnings(input.subject, movOf(tracks[0])?.channelLayout?.bytes, probe.tags.get('encoder')),
      );
    const span = caf && cafSpan(tracks[0], caf);
    const originS = span?.originS ?? originOf(probe, tracks);
    const header = {
      ...headerOf(probe, tracks, originS, layoutOf(tracks, movOf(tracks[0]), caf)),
      audioTracks: hasSeveral ? listed : undefined,
    };
    const members = tracks.map((track) => {
      const reader = new TrackReader(track, span ?? { originS, endS: endOf(track, movOf(track)) });
      return decodePackets({ ...header, channels: track.shape.labels.length }, track.warnings, reader);
    });
    return joinTracks(header, members, notes);
  } catch (error) {
    for (const { decoding } of tracks) await decoding.stop();
    throw error;
  }
}
