import { PeriphonError } from '../../core/errors.ts';
import type { DesignContext, Stage, StageContext } from '../../core/stage.ts';
import type { Planes } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { CueSource } from '../mic-downmix/cue-output.ts';
import { cuePeriodFrames } from './cues/cues.ts';
import { Fingerprinter, MarkComparer } from './cues/fingerprint.ts';
import { type CueFile, FileCueTrack, readCueFile } from './cues/read.ts';
import type { CueDecodeValues } from './declaration.ts';
import { CueDecoder } from './decoder.ts';
import type { CueDecodeView } from './view.ts';

/** The rows of 5.1 that the decoder fills. */
const DECODED_ROWS = [0, 1, 2, 4, 5];
const LFE_ROW = 3;

function describeMismatch(path: string, evidence: string): string {
  return `"${path}" does not belong to this audio: ${evidence}; decode the unedited downmix that was saved with it, or render both again.`;
}

export async function design({ cues }: CueDecodeValues, context: DesignContext): Promise<CueFile | null> {
  if (cues === '') return null;
  const { files, sampleRate, sourceFrames } = context;
  const file = readCueFile(cues, await files.readBytes(cues, 'cues'));
  if (file.format.sampleRate !== sampleRate) {
    throw new PeriphonError(
      describeMismatch(cues, `the cues are for ${file.format.sampleRate} Hz and the audio is at ${sampleRate} Hz`),
    );
  }
  if (sourceFrames !== null && sourceFrames !== file.audioFrames) {
    throw new PeriphonError(
      describeMismatch(cues, `the cues are for ${file.audioFrames} frames and the audio has ${sourceFrames}`),
    );
  }
  return file;
}

class CueDecodeStage implements Stage<CueDecodeValues> {
  readonly latencyFrames: number;
  readonly tailFrames = 0;
  failure: string | null = null;
  private readonly decoder: CueDecoder;
  private readonly upstreamLatencyFrames: number;
  private readonly comparer: MarkComparer | null = null;
  private readonly fingerprinter: Fingerprinter | null = null;
  private readonly rows: Float32Array[] = [];

  constructor(values: CueDecodeValues, { arena, previous, upstreamLatencyFrames }: StageContext, file: CueFile | null) {
    // Without a file, the declaration has made sure that mic-downmix comes before.
    const track = file ? new FileCueTrack(file) : (previous as Stage<never> & CueSource).liveCues();
    this.decoder = new CueDecoder(arena, track);
    this.latencyFrames = this.decoder.grid.stft.latencyFrames;
    this.upstreamLatencyFrames = upstreamLatencyFrames;
    if (file) {
      const comparer = new MarkComparer(file.marks);
      const periodFrames = cuePeriodFrames(file.format);
      this.comparer = comparer;
      this.fingerprinter = new Fingerprinter(arena, periodFrames, (index, mark) => {
        if (this.failure !== null || comparer.accepts(index, mark)) return;
        const atS = (index * periodFrames) / file.format.sampleRate;
        this.failure = describeMismatch(
          values.cues,
          `at ${atS.toFixed(1)} s it is not the sound that the cues were made for`,
        );
      });
    }
    this.update(values);
    this.reset(0);
  }

  process(input: Planes, output: Planes, frames: number): void {
    const { rows } = this;
    for (let at = 0; at < DECODED_ROWS.length; at++) rows[at] = output.rows[DECODED_ROWS[at]];
    this.fingerprinter?.process(input.rows, frames);
    this.decoder.grid.stft.process(input.rows, rows, frames);
    kernels.clearSamples(output.rows[LFE_ROW].byteOffset, frames);
  }

  /** The overlap of the frames smooths the change. */
  update({ decorrelation }: CueDecodeValues): void {
    this.decoder.decorrelation = decorrelation;
  }

  reset(startFrame: number): void {
    this.decoder.reset(startFrame - this.upstreamLatencyFrames);
    this.fingerprinter?.reset(startFrame - this.upstreamLatencyFrames);
    this.comparer?.reset();
    this.failure = null;
  }

  inspect(): CueDecodeView {
    return this.decoder.view(this.comparer ? 'file' : 'live');
  }
}

export function create(values: CueDecodeValues, context: StageContext, file: CueFile | null): Stage<CueDecodeValues> {
  return new CueDecodeStage(values, context, file);
}
