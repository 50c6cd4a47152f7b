/**
 * MIT KEMAR, from assets/heads/kemar.bin. The file is little-endian: for each direction its azimuth and elevation in
 * degrees and the index of its mirror image, as three 64-bit floats; then each direction's left ear as 16-bit integers.
 * The head is symmetric, so a right ear is the left ear of the mirror image.
 */
import type { MeasuredHead } from '../../core/measured-head.ts';
import { vectorOf } from './directions.ts';
import { KEMAR_BASE64 } from './generated/kemar.ts';

const DIRECTION_COUNT = 710;
const FRAMES = 512;
const DISTANCE_M = 1.4;

export function defaultHead(): MeasuredHead {
  const text = atob(KEMAR_BASE64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = text.charCodeAt(at);
  const table = new Float64Array(bytes.buffer, 0, 3 * DIRECTION_COUNT);
  const leftEars = new Int16Array(bytes.buffer, table.byteLength);
  const responses = new Float32Array(2 * DIRECTION_COUNT * FRAMES);
  const positionsM = new Float64Array(3 * DIRECTION_COUNT);
  for (let direction = 0; direction < DIRECTION_COUNT; direction++) {
    const { x, y, z } = vectorOf({ azimuthDeg: table[3 * direction], elevationDeg: table[3 * direction + 1] });
    positionsM.set([DISTANCE_M * x, DISTANCE_M * y, DISTANCE_M * z], 3 * direction);
    const leftEar = leftEars.subarray(direction * FRAMES, (direction + 1) * FRAMES);
    responses.set(leftEar, 2 * direction * FRAMES);
    responses.set(leftEar, (2 * table[3 * direction + 2] + 1) * FRAMES);
  }
  const delayFrames = new Float32Array(2 * DIRECTION_COUNT);
  return {
    name: 'MIT KEMAR',
    sampleRate: 44_100,
    frames: FRAMES,
    responses,
    delayFrames,
    positionsM,
    isSpeakerSet: false,
  };
}
