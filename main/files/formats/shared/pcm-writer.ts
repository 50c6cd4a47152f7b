/** Writes interleaved PCM after a header whose length does not depend on the amount of audio. */
import { MAX_BLOCK_FRAMES } from '../../../../dsp/core/limits.ts';
import { Arena } from '../../../../dsp/kernels/arena.ts';
import { Quantizer } from '../../../../dsp/kernels/pcm.ts';
import type { AudioDescription, AudioWriter, WriterSetup } from '../../audio/writer.ts';
import type { OutputFile } from '../../io/output-file.ts';
import { WriteBuffer } from '../../io/write-buffer.ts';

interface PcmContainer {
  /** `frames` is `null` for a pipe of unknown length. */
  header(audio: AudioDescription, frames: number | null): Buffer;
  /** Throws if the container cannot hold this much audio. */
  checkSize?(dataBytes: number): void;
  /** What follows the samples. The header counts it. */
  trailer?(frames: number): AsyncIterable<Uint8Array>;
}

export async function startPcmWriter(
  file: OutputFile,
  setup: WriterSetup,
  { header, checkSize, trailer }: PcmContainer,
): Promise<AudioWriter> {
  const channels = setup.layout.speakers.length;
  const frameBytes = channels * setup.pcm.bytesPerSample;
  checkSize?.((setup.expectedFrames ?? 0) * frameBytes);
  await file.append(header(setup, setup.expectedFrames));
  const arena = new Arena();
  const quantizer = new Quantizer(arena, setup.pcm, channels, setup.ditherStream);
  const buffer = WriteBuffer.ofFile(arena, MAX_BLOCK_FRAMES * frameBytes, file);
  let written = 0;
  return {
    write(rows, frames): Promise<void> | undefined {
      written += frames;
      checkSize?.(written * frameBytes);
      quantizer.encode(rows, buffer.pointer, frames);
      return buffer.advance(frames * frameBytes);
    },
    async finish(): Promise<void> {
      await buffer.flush();
      const isOpenEnded = file.isStream && setup.expectedFrames === null;
      if ((written * frameBytes) % 2 && !isOpenEnded) await file.append(new Uint8Array(1));
      for await (const bytes of trailer?.(written) ?? []) await file.append(bytes);
      await file.rewriteStart(header(setup, written));
    },
    dispose: () => buffer.settle().then(() => arena.dispose()),
  };
}
