/** Pipes the new sound to ffmpeg, which copies the source's picture and other streams around it. */
import { open } from 'node:fs/promises';
import { PeriphonError } from '../../../../dsp/core/errors.ts';
import { channelNames } from '../../../../dsp/core/layouts.ts';
import { MAX_BLOCK_FRAMES } from '../../../../dsp/core/limits.ts';
import { Arena } from '../../../../dsp/kernels/arena.ts';
import { Quantizer } from '../../../../dsp/kernels/pcm.ts';
import type { SourceInfo } from '../../../api/schemas/sources.ts';
import type { AudioWriter, WriterSetup } from '../../audio/writer.ts';
import { openInput } from '../../io/bytes.ts';
import { fileError } from '../../io/file-errors.ts';
import type { OutputFile } from '../../io/output-file.ts';
import { WriteBuffer } from '../../io/write-buffer.ts';
import { readMovTracks } from '../ffmpeg/mov.ts';
import { probeFile } from '../ffmpeg/probe.ts';
import { findFfmpeg, INSTALL_ADVICE, startFfmpeg } from '../ffmpeg/program.ts';
import { chooseStreams, type Mux, muxArgs } from './mux.ts';
import { planSoundTrack } from './sound-track.ts';

export interface VideoRequest {
  /** It has a picture: the plan has checked that, and that the codec fits. */
  readonly source: SourceInfo;
  /** The output format's id. */
  readonly container: string;
  readonly codec: string;
  readonly replacesAudio: boolean;
  readonly stripsTags: boolean;
  /** What could not be kept is added to these. */
  readonly warnings: Set<string>;
}

/** Some versions of ffmpeg report these and still exit with success. */
const WRITE_FAILURE = /Error writing trailer|Error closing file|No space left|Error muxing|av_interleaved_write_frame/;

async function relabelMov(path: string, [tag, mask]: readonly [number, number]): Promise<void> {
  const input = await openInput(path);
  const [sound] = (await readMovTracks(input).finally(() => input.close())).values();
  // With no tag, ffmpeg has described each channel, and in the right order.
  if (!sound?.channelLayout || sound.channelLayout.bytes.readUInt32BE(0) === 0) return;
  const bytes = Buffer.alloc(8);
  bytes.writeUInt32BE(tag, 0);
  bytes.writeUInt32BE(mask, 4);
  const handle = await open(path, 'r+');
  await handle.write(bytes, 0, bytes.length, sound.channelLayout.position).finally(() => handle.close());
}

export async function startVideoWriter(
  file: OutputFile,
  setup: WriterSetup,
  request: VideoRequest,
): Promise<AudioWriter> {
  const program = await findFfmpeg();
  if (!program) throw new PeriphonError(`"${file.path}" is a video; to write it, ${INSTALL_ADVICE}.`);
  const probe = await probeFile(program, request.source.files[0].path);
  const sound = planSoundTrack(setup, request);
  const mux: Mux = { request, probe, sound, sampleRate: setup.sampleRate, file };
  const kept = await chooseStreams(mux);
  const { layout, pcm, order = sound.order } = setup;
  if (!sound.isLabelled) {
    const names = sound.order.map((place) => channelNames(layout)[place]).join(' ');
    request.warnings.add(`"${file.path}" cannot label these channels for other programs; their order is ${names}.`);
  }
  const errors: string[] = [];
  const ffmpeg = startFfmpeg(program, muxArgs(mux, kept), ({ isError, text }) => {
    if (isError && (errors.length < 8 || WRITE_FAILURE.test(text))) errors[Math.min(errors.length, 8)] = text.trim();
  });
  file.onDiscard = ffmpeg.stop;
  const failure = async (): Promise<Error> => {
    await ffmpeg.ended;
    if (errors.some((text) => text.includes('No space left'))) return fileError('write', file.path, { code: 'ENOSPC' });
    const reason = errors.slice(-2).join('; ') || 'it stopped early';
    return new PeriphonError(`ffmpeg could not write "${file.path}" (${reason}); try another container, or a WAV.`);
  };
  const send = (bytes: Uint8Array): Promise<void> =>
    new Promise((resolve, reject) => {
      ffmpeg.input.write(bytes, (error) => (error ? failure().then(reject) : resolve()));
    });
  const frameBytes = order.length * pcm.bytesPerSample;
  const arena = new Arena();
  const quantizer = new Quantizer(arena, pcm, order.length, setup.ditherStream);
  const buffer = new WriteBuffer(arena, MAX_BLOCK_FRAMES * frameBytes, send);
  // The rows come in the order that was asked for, but a labelled track has an order of its own.
  const rowIndices = sound.order.map((place) => order.indexOf(place));
  return {
    write(rows, frames): Promise<void> | undefined {
      quantizer.encode(
        rowIndices.map((index) => rows[index]),
        buffer.pointer,
        frames,
      );
      return buffer.advance(frames * frameBytes);
    },
    async finish(): Promise<void> {
      await buffer.flush();
      ffmpeg.input.end();
      if (!(await ffmpeg.ended) || errors.some((text) => WRITE_FAILURE.test(text))) throw await failure();
      if (sound.movLayout) await relabelMov(file.temporary as string, sound.movLayout);
    },
    async dispose(): Promise<void> {
      await ffmpeg.stop();
      await buffer.settle();
      arena.dispose();
    },
  };
}
