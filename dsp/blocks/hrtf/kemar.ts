/**
 * MIT KEMAR, from assets/heads/kemar.bin. The head is symmetric, so the file has the directions on the left and in the
 * middle only. It is little-endian: azimuth and elevation of each in degrees, as 64-bit floats; then the responses of
 * each, the left ear first, as 16-bit integers.
 */
import { decodeBase64 } from '../../core/base64.ts';
import type { MeasuredHrtf } from '../../core/measured-hrtf.ts';
import { vectorOf } from '../directions.ts';
import { KEMAR_BASE64 } from './generated/kemar.ts';

const DIRECTION_COUNT = 368;
const FRAMES = 512;
const DISTANCE_M = 1.4;

export function builtInKemar(): MeasuredHrtf {
  const bytes = decodeBase64(KEMAR_BASE64);
  const anglesDeg = new Float64Array(bytes.buffer, 0, 2 * DIRECTION_COUNT);
  const responses = new Float32Array(new Int16Array(bytes.buffer, anglesDeg.byteLength));
  const positionsM = new Float64Array(3 * DIRECTION_COUNT);
  for (let direction = 0; direction < DIRECTION_COUNT; direction++) {
    const { x, y, z } = vectorOf({ azimuthDeg: anglesDeg[2 * direction], elevationDeg: anglesDeg[2 * direction + 1] });
    positionsM.set([DISTANCE_M * x, DISTANCE_M * y, DISTANCE_M * z], 3 * direction);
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
