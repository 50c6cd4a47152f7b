/** A video's frames as JPEG images, for the window. ffmpeg decodes them, so ProRes and DNxHD are shown too. */
import { PeriphonError } from '../../../../dsp/core/errors.ts';
import type { PictureFrame, PictureRequest } from '../../../api/schemas/picture.ts';
import { SerialQueue } from '../../io/serial-queue.ts';
import { NUT_OUTPUT_ARGS, NutReader } from './nut.ts';
import { type FfmpegProcess, findFfmpeg, INSTALL_ADVICE, inputArgs, startFfmpeg } from './program.ts';

/** How far before the wanted time to seek. A transport stream has no index, so the first try can land past a key frame. */
const SEEK_LEADS_S = [0, 3, 15, 60];
/** Timestamps are rounded, in Matroska to a millisecond. */
const ROUNDING_S = 0.001;
const MAX_WIDTH = 960;

interface Run {
  readonly ffmpeg: FfmpegProcess;
  readonly packets: NutReader;
  readonly originS: number;
  complaint?: string;
}

function startRun(program: string, { path, originS, fromS, frameS }: PictureRequest, leadS: number): Run {
  const firstS = originS + (fromS ?? 0) - 1.5 * frameS;
  const filters = [
    `trim=start=${Math.max(-1, firstS - leadS / 3).toFixed(4)}`,
    // Pixels that are not square are made so.
    `scale=w='2*trunc(min(${MAX_WIDTH},iw*sar)/2)':h='2*trunc(ow/dar/2+0.5)':flags=bilinear:out_color_matrix=bt601`,
    'format=yuvj420p',
  ];
  const seeks = firstS - leadS > originS;
  const args = [
    '-copyts',
    ...(seeks ? ['-noaccurate_seek', '-seek_timestamp', '1', '-ss', (firstS - leadS).toFixed(4)] : []),
    ...inputArgs(path),
    ...['-map', '0:V:0', '-vf', filters.join()],
    ...'-fps_mode passthrough -enc_time_base 1:60000 -c:v mjpeg -threads 1 -q:v 5 -flush_packets 1'.split(' '),
    ...NUT_OUTPUT_ARGS,
  ];
  const ffmpeg = startFfmpeg(program, args, ({ isError, text }) => {
    if (isError) run.complaint ??= text.trim().slice(0, 200);
  });
  const run: Run = { ffmpeg, packets: new NutReader(ffmpeg.output), originS };
  return run;
}

/** One decoding at a time. It waits on its pipe while no frames are asked for. */
export class PictureReader {
  private readonly queue = new SerialQueue();
  private run: Run | null = null;

  /** Fewer than were asked for only at the end. */
  frames(request: PictureRequest): Promise<PictureFrame[]> {
    return this.queue.run(async () => {
      const frames = request.fromS === null ? [] : await this.seek(request, request.fromS);
      while (frames.length < request.count) {
        const frame = await this.next();
        if (!frame) break;
        frames.push(frame);
      }
      return frames;
    });
  }

  close(): Promise<void> {
    void this.run?.ffmpeg.stop();
    return this.queue.run(() => this.stop());
  }

  private async stop(): Promise<void> {
    await this.run?.ffmpeg.stop();
    this.run = null;
  }

  private async next(): Promise<PictureFrame | null> {
    const { run } = this;
    const packet = await run?.packets.next();
    if (!run || !packet) return null;
    return { timeS: packet.timeS - run.originS, jpegBase64: packet.bytes.toString('base64') };
  }

  /** The frame that is showing at `fromS`, and the one after it. */
  private async seek(request: PictureRequest, fromS: number): Promise<PictureFrame[]> {
    const program = await findFfmpeg();
    if (!program) throw new PeriphonError(`The picture cannot be shown; ${INSTALL_ADVICE}.`);
    let frames: PictureFrame[] = [];
    for (const leadS of SEEK_LEADS_S) {
      await this.stop();
      const run = startRun(program, request, leadS);
      this.run = run;
      frames = [];
      for (let frame = await this.next(); frame; frame = await this.next()) {
        const isLater = frame.timeS > fromS + ROUNDING_S;
        frames = isLater ? [...frames, frame] : [frame];
        if (isLater) break;
      }
      if (frames.length === 0 && !(await run.ffmpeg.ended) && run.complaint)
        throw new PeriphonError(
          `The picture cannot be shown, because this ffmpeg cannot decode it (${run.complaint}); use a newer ffmpeg, or a copy in H.264.`,
        );
      if (frames[0]?.timeS <= fromS + ROUNDING_S || fromS - leadS <= 1.5 * request.frameS) break;
    }
    return frames;
  }
}
