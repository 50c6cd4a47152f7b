/** WAV files with ADM, which follows the samples as it does in the masters of Dolby's tools. */
import { tracksLayout } from '../../../dsp/core/channel-sets.ts';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { sum } from '../../../dsp/core/units.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { writeBext } from '../audio/metadata.ts';
import type { AudioDescription, AudioWriter, StartWriter, WriterSetup } from '../audio/writer.ts';
import { writeChunk } from '../formats/shared/chunks.ts';
import { startPcmWriter } from '../formats/shared/pcm-writer.ts';
import { plainFormatChunk, riffHeader, wavHeader } from '../formats/wav/header.ts';
import type { OutputFile } from '../io/output-file.ts';
import { wavTagChunks } from '../tags/wav.ts';
import { atmosMaster } from './atmos-master.ts';
import type { AdmChunks } from './chunks.ts';
import { plainMaster } from './plain-master.ts';
import { restated } from './restate.ts';

/** Dolby's tools keep this much room for RF64's sizes. */
const JUNK_BYTES = 64;

const trailerBytes = (chunks: AdmChunks): number => sum(Object.values(chunks).map(({ size }) => 8 + size + (size % 2)));

async function* trailerOf(chunks: AdmChunks): AsyncGenerator<Uint8Array> {
  for (const [id, { size, pieces }] of Object.entries(chunks)) {
    yield writeChunk(id, Buffer.alloc(0), 'little-endian', size);
    yield* pieces();
    if (size % 2) yield new Uint8Array(1);
  }
}

function checkLengthIsKnown(file: OutputFile, { expectedFrames }: WriterSetup): void {
  if (!file.isStream || expectedFrames !== null) return;
  throw new PeriphonError('ADM cannot go to a pipe while the length of the source is unknown; write it to a file.');
}

/** For a copy of an ADM file's tracks. */
export async function startAdmCopy(file: OutputFile, setup: WriterSetup, source: AdmChunks): Promise<AudioWriter> {
  checkLengthIsKnown(file, setup);
  const chunks = await restated(source, setup.sampleRate, 8 * setup.pcm.bytesPerSample);
  return startPcmWriter(file, setup, {
    header: (audio, frames) => wavHeader(audio, frames, trailerBytes(chunks)),
    trailer: () => trailerOf(chunks),
  });
}

/** The writer takes its rows in the layout's order, and arranges the tracks itself. */
export function admWriter(profile: 'atmos' | 'bs2076'): StartWriter {
  return async (file, setup) => {
    checkLengthIsKnown(file, setup);
    const { metadata = {}, sampleRate } = setup;
    const { places, chunks } = (profile === 'atmos' ? atmosMaster : plainMaster)(setup.layout, setup);
    const header = (audio: AudioDescription, frames: number | null): Buffer => {
      const described = [
        plainFormatChunk(audio),
        ...(metadata.timeReference === undefined ? [] : [writeChunk('bext', writeBext(metadata), 'little-endian')]),
        ...wavTagChunks(metadata.tags, sampleRate),
      ];
      return riffHeader(audio, frames, described, trailerBytes(chunks(frames ?? 0)), JUNK_BYTES);
    };
    const tracks = { ...setup, layout: tracksLayout(places.map(() => '')), order: undefined };
    const writer = await startPcmWriter(file, tracks, { header, trailer: (frames) => trailerOf(chunks(frames)) });
    const arena = new Arena();
    const silence = arena.floats(MAX_BLOCK_FRAMES);
    return {
      write: (rows, frames) =>
        writer.write(
          places.map((place) => rows[place] ?? silence),
          frames,
        ),
      finish: () => writer.finish(),
      dispose: () => writer.dispose().finally(() => arena.dispose()),
    };
  };
}
