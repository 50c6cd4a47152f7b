/** SOFA (AES69) files of impulse responses for two ears: free-field HRTFs, and measured rooms. */
import { basename } from 'node:path';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import type { MeasuredHrtf } from '../../../dsp/core/measured-hrtf.ts';
import { checkResponseLimits } from './limits.ts';
import { type SofaFile, withSofaFile } from './sofa-file.ts';
import { type Placement, readPlacements } from './sofa-positions.ts';

const CONVENTIONS =
  /^(SimpleFreeFieldHRIR|FreeFieldHRIR|MultiSpeakerBRIR|GeneralFIR(-?E)?|SingleRoom(SRIR|DRIR|MIMOSRIR))$/;
const MAX_DIRECTIONS = 2 ** 20;

/** How `Data.IR` is laid out. */
interface Shape {
  readonly count: number;
  readonly frames: number;
  /** `null` without an axis of emitters. */
  readonly emitterCount: number | null;
  /** The distance between neighbouring values of each axis. */
  readonly emitterStride: number;
  readonly frameStride: number;
}

function readConvention(file: SofaFile): string {
  const convention = file.text('', 'SOFAConventions');
  if (CONVENTIONS.test(convention)) return convention;
  if (convention === '') throw file.fault('it is HDF5, but names no SOFA convention');
  throw new PeriphonError(
    `"${file.path}" has the SOFA convention ${convention}, and an HRTF must be SimpleFreeFieldHRIR, MultiSpeakerBRIR, GeneralFIR or SingleRoomSRIR; choose or convert to one of those.`,
  );
}

function readShape(file: SofaFile, convention: string): Shape {
  const shape = file.shape('Data.IR');
  if (shape?.length !== 3 && shape?.length !== 4)
    throw file.fault('it has no Data.IR of measurements × ears × samples');
  const [count, receiverCount, third, fourth] = shape;
  if (receiverCount !== 2) {
    throw new PeriphonError(
      `"${file.path}" is a ${convention} file with ${receiverCount} ${receiverCount === 1 ? 'receiver' : 'receivers'}, and an HRTF needs two ears; choose a binaural measurement.`,
    );
  }
  if (shape.length === 3) return { count, frames: third, emitterCount: null, emitterStride: 0, frameStride: 1 };
  // The older data type, FIRE, has emitters before samples, and FIR-E has them after. Files mix the names up.
  const placedCount = file.shape('EmitterPosition')?.[0];
  const hasEmittersLast = third === fourth ? file.text('', 'DataType') === 'FIR-E' : placedCount === fourth;
  return hasEmittersLast
    ? { count, frames: third, emitterCount: fourth, emitterStride: 1, frameStride: fourth }
    : { count, frames: fourth, emitterCount: third, emitterStride: fourth, frameStride: 1 };
}

function readResponses(file: SofaFile, shape: Shape, placements: readonly Placement[]): Float32Array {
  const { frames, emitterCount, emitterStride, frameStride } = shape;
  const stored = file.values('Data.IR', Float32Array);
  if (emitterCount === null) return stored;
  const responses = new Float32Array(2 * placements.length * frames);
  let to = 0;
  for (const { measurement, emitter } of placements) {
    for (const ear of [0, 1]) {
      const start = (2 * measurement + ear) * emitterCount * frames + emitter * emitterStride;
      for (let frame = 0; frame < frames; frame++) responses[to++] = stored[start + frame * frameStride];
    }
  }
  return responses;
}

/** The file has measurements × ears × emitters, and leaves out an axis along which the delays are the same. */
function readDelays(file: SofaFile, { count, emitterCount }: Shape, placements: readonly Placement[]): Float32Array {
  const delays = file.values('Data.Delay', Float32Array);
  const emitters = file.shape('Data.Delay')?.[2] ?? 1;
  const fits =
    [0, 1, 2 * emitters, 2 * emitters * count].includes(delays.length) && [1, emitterCount].includes(emitters);
  if (!fits || !delays.every(Number.isFinite)) {
    throw file.fault('Data.Delay is not one number for each ear, or for each ear and direction');
  }
  return Float32Array.from(
    placements.flatMap(({ measurement, emitter }) =>
      [0, 1].map((ear) => delays[((2 * measurement + ear) * emitters + (emitter % emitters)) % delays.length] ?? 0),
    ),
  );
}

function readSampleRate(file: SofaFile): number {
  const rates = file.values('Data.SamplingRate', Float64Array);
  if (rates.length === 0) throw file.fault('it has no Data.SamplingRate');
  if (rates.some((rate) => rate !== rates[0])) throw file.fault('it has no single sample rate');
  return rates[0];
}

/** The first receiver is taken as the left ear: several databases have their ReceiverPosition the wrong way round. */
export function readSofa(path: string): Promise<MeasuredHrtf> {
  return withSofaFile(path, (file) => {
    const convention = readConvention(file);
    const shape = readShape(file, convention);
    const { count, frames, emitterCount } = shape;
    const directionCount = count * (emitterCount ?? 1);
    const sampleRate = readSampleRate(file);
    checkResponseLimits(path, sampleRate, directionCount === 0 ? 0 : frames);
    if (directionCount > MAX_DIRECTIONS) throw file.fault(`it has more than the limit of ${MAX_DIRECTIONS} directions`);
    const placements = readPlacements(file, count, emitterCount);
    return {
      name: basename(path),
      sampleRate,
      frames,
      responses: readResponses(file, shape, placements),
      delayFrames: readDelays(file, shape, placements),
      positionsM: Float64Array.from(placements.flatMap(({ positionM }) => positionM)),
      isSpeakerSet: convention === 'MultiSpeakerBRIR' && count === 1,
    };
  });
}
