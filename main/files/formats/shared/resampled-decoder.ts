import { Resampler } from '../../../../dsp/blocks/resampler.ts';
import { MAX_BLOCK_FRAMES } from '../../../../dsp/core/limits.ts';
import { Arena } from '../../../../dsp/kernels/arena.ts';
import type { Decoder } from '../../audio/decoder.ts';
import { type DecodedPacket, decodePackets } from './packet-decoder.ts';

/** A decoder of known length at another rate. A seek gives the same samples as reading from the start. */
export function atSampleRate(decoder: Decoder, sampleRate: number): Decoder {
  const { header } = decoder;
  if (header.sampleRate === sampleRate) return decoder;
  const arena = new Arena();
  const resampler = new Resampler(arena, header.channels, header.sampleRate, sampleRate);
  const [input, output] = [arena.planes(header.channels).rows, arena.planes(header.channels).rows];
  const frames = Math.round(((header.frames ?? 0) * sampleRate) / header.sampleRate);
  let position = 0;
  return decodePackets({ ...header, sampleRate, frames, isInteger: false }, decoder.warnings, {
    async next(): Promise<DecodedPacket> {
      let count = resampler.read(output, MAX_BLOCK_FRAMES);
      while (count === 0) {
        const read = await decoder.read(input, MAX_BLOCK_FRAMES);
        for (const row of input) row.fill(0, read);
        resampler.write(input, MAX_BLOCK_FRAMES);
        count = resampler.read(output, MAX_BLOCK_FRAMES);
      }
      position += count;
      return { firstFrame: position - count, frames: count, rows: output };
    },
    async rewindTo(frame): Promise<void> {
      // The frames of any two rates coincide on each whole second.
      const startS = Math.max(0, Math.floor(frame / sampleRate - resampler.lookAheadFrames / header.sampleRate));
      await decoder.seek(startS * header.sampleRate);
      resampler.reset();
      position = startS * sampleRate;
    },
    close: () => decoder.close().finally(() => arena.dispose()),
  });
}
