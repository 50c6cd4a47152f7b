/** Draws the frame that belongs to what is heard. */

import { messageOf } from '../../../dsp/core/errors.ts';
import type { PictureFrame } from '../../../main/api/schemas/picture.ts';
import type { PictureInfo } from '../../../main/api/schemas/sources.ts';
import { call } from '../../client/client.ts';
import { useEngine } from '../../store/engine.ts';
import type { ShownVideo } from '../../store/picture.ts';
import { position } from '../../store/position.ts';
import { FrameBuffer } from './frame-buffer.ts';

export interface PictureStatus {
  /** Why nothing can be shown. */
  readonly error?: string;
  /** Playback has run ahead of the decoding for a while. */
  readonly isBehind?: boolean;
  /** The transport stands elsewhere than the frame that is drawn, and the right one is still being decoded. */
  readonly isSeeking?: boolean;
}

/** Frames are turned into bitmaps this far ahead, so that each is ready when its time comes. */
const DECODED_FRAMES = 4;
/** The position comes about 30 times a second, and the clock runs on between. */
const MAX_RUN_ON_S = 0.1;
const BEHIND_AFTER_MS = 1500;
const SEEKING_AFTER_MS = 300;

function toBitmap({ jpegBase64 }: PictureFrame): Promise<ImageBitmap> {
  const text = atob(jpegBase64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return createImageBitmap(new Blob([bytes], { type: 'image/jpeg' }));
}

export class PictureFollower {
  private readonly canvas: HTMLCanvasElement;
  private readonly picture: PictureInfo;
  private readonly placedAtS: number;
  private readonly onStatus: (status: PictureStatus) => void;
  private readonly buffer: FrameBuffer;
  private readonly unsubscribe: () => void;
  /** `null` while it is being decoded. */
  private readonly bitmaps = new Map<PictureFrame, ImageBitmap | null>();
  private shown: PictureFrame | null = null;
  private movedAtMs = performance.now();
  private inStepAtMs = performance.now();
  private status: PictureStatus = {};
  private isDue = false;
  private isStopped = false;

  constructor(
    canvas: HTMLCanvasElement,
    { info, picture, placedAtS }: ShownVideo,
    onStatus: (status: PictureStatus) => void,
  ) {
    this.canvas = canvas;
    this.picture = picture;
    this.placedAtS = placedAtS;
    this.onStatus = onStatus;
    const [{ path }] = info.files;
    const { originS, frameRate } = picture;
    const frameS = Math.min(60, 1 / (frameRate ?? 25));
    this.buffer = new FrameBuffer(frameS, (fromS, count) =>
      call('picture.frames', { request: { path, originS, frameS, fromS, count } }),
    );
    this.unsubscribe = position.subscribe(() => {
      this.movedAtMs = performance.now();
      this.schedule();
    });
    this.schedule();
  }

  stop(): void {
    this.isStopped = true;
    this.unsubscribe();
    this.keepBitmaps([]);
    call('picture.close', {}).catch(() => {});
  }

  private schedule(): void {
    if (!this.isDue) requestAnimationFrame(() => this.update());
    this.isDue = true;
  }

  private fail(error: unknown): void {
    if (this.isStopped) return;
    this.stop();
    this.onStatus({ error: messageOf(error) });
  }

  private update(): void {
    this.isDue = false;
    if (this.isStopped) return;
    const nowMs = performance.now();
    const isPlaying = useEngine.getState().state === 'playing';
    const timeS =
      position.getState() - this.placedAtS + (isPlaying ? Math.min(MAX_RUN_ON_S, (nowMs - this.movedAtMs) / 1000) : 0);
    const wantedS = Math.max(timeS, this.picture.startS, 0);
    this.buffer.fill(wantedS).then(
      (hasFetched) => hasFetched && this.schedule(),
      (error) => this.fail(error),
    );
    const frames = this.buffer.from(wantedS, DECODED_FRAMES);
    // A busy page may pass all the frames that it has ready. The latest of them is nearer than the one on show.
    const passed = [...this.bitmaps].findLast(([frame, bitmap]) => bitmap && frame.timeS <= wantedS)?.[0];
    if (isPlaying && passed && !this.bitmaps.get(frames[0])) this.draw(passed);
    this.keepBitmaps(frames);
    const isCovered = this.buffer.covers(wantedS);
    // Sound may start before its picture.
    if (timeS < this.picture.startS - 0.001 || (isCovered && frames.length === 0)) this.draw(null);
    else if (frames.length > 0) this.draw(frames[0]);
    if (isCovered || !isPlaying) this.inStepAtMs = nowMs;
    this.report({
      isBehind: nowMs - this.inStepAtMs > BEHIND_AFTER_MS,
      isSeeking: !isPlaying && !isCovered && nowMs - this.movedAtMs > SEEKING_AFTER_MS,
    });
    if (isPlaying || !isCovered) this.schedule();
  }

  private report(status: PictureStatus): void {
    if (status.isBehind !== this.status.isBehind || status.isSeeking !== this.status.isSeeking) this.onStatus(status);
    this.status = status;
  }

  private keepBitmaps(frames: readonly PictureFrame[]): void {
    for (const [frame, bitmap] of this.bitmaps) {
      if (frames.includes(frame)) continue;
      bitmap?.close();
      this.bitmaps.delete(frame);
    }
    for (const frame of frames.filter((each) => !this.bitmaps.has(each))) {
      this.bitmaps.set(frame, null);
      const keep = (bitmap: ImageBitmap): void => {
        if (this.bitmaps.get(frame) === null) this.bitmaps.set(frame, bitmap);
        else bitmap.close();
        this.schedule();
      };
      toBitmap(frame).then(keep, (error) => this.fail(error));
    }
  }

  private draw(frame: PictureFrame | null): void {
    const { canvas } = this;
    const bitmap = frame && this.bitmaps.get(frame);
    if (frame === this.shown || (frame && !bitmap)) return;
    this.shown = frame;
    if (bitmap && (canvas.width !== bitmap.width || canvas.height !== bitmap.height))
      Object.assign(canvas, { width: bitmap.width, height: bitmap.height });
    if (bitmap) canvas.getContext('2d')?.drawImage(bitmap, 0, 0);
    else canvas.getContext('2d')?.clearRect(0, 0, canvas.width, canvas.height);
  }
}
