/** HeSuVi's WAV files: seven speakers at ear level, for both ears or for one side, to be mirrored. */
import { basename } from 'node:path';
import { USUAL_DISTANCE_M, vectorOf } from '../../../dsp/blocks/directions.ts';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import type { MeasuredHrtf } from '../../../dsp/core/measured-hrtf.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import type { Decoder } from '../audio/decoder.ts';
import { openDecoder } from '../audio/open-decoder.ts';
import { checkResponseLimits } from './limits.ts';

/** Azimuth, then the channels of the left and right ear. Channels 7 to 13 mirror 0 to 6, which a 7-channel file repeats. */
const SPEAKERS = [
  [30, 0, 1],
  [90, 2, 3],
  [135, 4, 5],
  [0, 6, 13],
  [-30, 8, 7],
  [-90, 10, 9],
  [-135, 12, 11],
];

async function readBlocks(decoder: Decoder, path: string): Promise<Float32Array[][]> {
  const { channels, sampleRate } = decoder.header;
  const arena = new Arena();
  try {
    const { rows } = arena.planes(channels);
    const blocks = [];
    for (let count = MAX_BLOCK_FRAMES, frames = 0; count === MAX_BLOCK_FRAMES; ) {
      count = await decoder.read(rows, MAX_BLOCK_FRAMES);
      frames += count;
      checkResponseLimits(path, sampleRate, frames);
      blocks.push(rows.map((row) => row.slice(0, count)));
    }
    return blocks;
  } finally {
    arena.dispose();
  }
}

export async function readHesuvi(path: string): Promise<MeasuredHrtf> {
  const decoder = await openDecoder(path);
  try {
    const { channels, sampleRate } = decoder.header;
    if (channels !== 7 && channels !== 14) {
      throw new PeriphonError(
        `"${path}" has ${channels} channels, and a HeSuVi HRTF has 14 or 7; choose another file.`,
      );
    }
    const blocks = await readBlocks(decoder, path);
    if ([...decoder.warnings].some((warning) => /cut off|damaged/.test(warning))) {
      throw new PeriphonError(`"${path}" is cut off or damaged; download or copy it again.`);
    }
    const frames = blocks.reduce((sum, block) => sum + block[0].length, 0);
    const order = SPEAKERS.flatMap(([, left, right]) => [left % channels, right % channels]);
    const responses = new Float32Array(order.length * frames);
    for (const [index, channel] of order.entries()) {
      for (const [at, block] of blocks.entries()) responses.set(block[channel], index * frames + at * MAX_BLOCK_FRAMES);
    }
    const positionsM = Float64Array.from(
      SPEAKERS.map(([azimuthDeg]) => vectorOf({ azimuthDeg, elevationDeg: 0 })).flatMap(({ x, y, z }) => [x, y, z]),
      (part) => part * USUAL_DISTANCE_M,
    );
    const delayFrames = new Float32Array(order.length);
    return { name: basename(path), sampleRate, frames, responses, delayFrames, positionsM, isSpeakerSet: true };
  } finally {
    await decoder.close();
  }
}
