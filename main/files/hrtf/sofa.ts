/** SOFA (AES69) files of the SimpleFreeFieldHRIR convention. */
import { basename } from 'node:path';
import { USUAL_DISTANCE_M, type Vector, vectorOf } from '../../../dsp/blocks/directions.ts';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import type { MeasuredHrtf } from '../../../dsp/core/measured-hrtf.ts';
import { RADIANS_PER_DEGREE } from '../../../dsp/core/units.ts';
import { checkResponseLimits } from './limits.ts';
import { type SofaFile, withSofaFile } from './sofa-file.ts';

const CONVENTION = 'SimpleFreeFieldHRIR';

function checkConvention(file: SofaFile): void {
  const convention = file.text('', 'SOFAConventions');
  if (convention === CONVENTION) return;
  if (convention === '') throw file.fault('it is HDF5, but names no SOFA convention');
  throw new PeriphonError(
    `"${file.path}" has the SOFA convention ${convention}, and an HRTF must be ${CONVENTION}; choose or convert to that one.`,
  );
}

/** A variable with a position for each measurement, or one for all. `null` where the file lacks it. */
function readPoints(file: SofaFile, variable: string, count: number, typeFrom = variable): Vector[] | null {
  const values = file.values(variable, Float64Array);
  if (values.length === 0) return null;
  if (values.length !== 3 && values.length !== 3 * count) {
    throw file.fault(`${variable} has ${values.length / 3} positions for ${count} measurements`);
  }
  if (!values.every(Number.isFinite)) throw file.fault(`${variable} has values that are not numbers`);
  const type = (file.text(variable, 'Type') || file.text(typeFrom, 'Type')).toLowerCase();
  const units = (file.text(variable, 'Units') || file.text(typeFrom, 'Units')).toLowerCase();
  const isSpherical =
    type === '' ? /deg|rad/.test(units) || (units === '' && variable === 'SourcePosition') : type === 'spherical';
  if (!isSpherical && type !== '' && type !== 'cartesian')
    throw file.fault(`${variable} has the unknown type "${type}"`);
  const toDegrees = units.startsWith('rad') ? 1 / RADIANS_PER_DEGREE : 1;
  return Array.from({ length: count }, (_, index) => {
    const [a, b, c] = values.subarray((3 * index) % values.length);
    if (!isSpherical) return { x: a, y: b, z: c };
    // Some files leave the distance at zero.
    const distanceM = c > 0 ? c : USUAL_DISTANCE_M;
    return scaled(vectorOf({ azimuthDeg: a * toDegrees, elevationDeg: b * toDegrees }), distanceM);
  });
}

const dot = (a: Vector, b: Vector): number => a.x * b.x + a.y * b.y + a.z * b.z;
const scaled = ({ x, y, z }: Vector, factor: number): Vector => ({ x: x * factor, y: y * factor, z: z * factor });
const cross = (a: Vector, b: Vector): Vector => ({
  x: a.y * b.z - a.z * b.y,
  y: a.z * b.x - a.x * b.z,
  z: a.x * b.y - a.y * b.x,
});
const unit = (vector: Vector | undefined): Vector | null =>
  vector && dot(vector, vector) > 1e-12 ? scaled(vector, dot(vector, vector) ** -0.5) : null;

/** Source positions relative to the listener, who need not stand at the origin or face along x. */
function readPositions(file: SofaFile, count: number): Float64Array {
  const sources = readPoints(file, 'SourcePosition', count);
  if (!sources) throw file.fault('it has no SourcePosition');
  const isMoved = file.text('ListenerPosition', 'Type').toLowerCase() !== 'spherical';
  const origins = isMoved ? readPoints(file, 'ListenerPosition', count) : null;
  const views = readPoints(file, 'ListenerView', count);
  const ups = readPoints(file, 'ListenerUp', count, 'ListenerView');
  const positionsM = new Float64Array(3 * count);
  for (const [index, source] of sources.entries()) {
    const { x, y, z } = origins?.[index] ?? { x: 0, y: 0, z: 0 };
    const offset = { x: source.x - x, y: source.y - y, z: source.z - z };
    if (!unit(offset)) throw file.fault(`source ${index + 1} is in the middle of the head`);
    const ahead = unit(views?.[index]) ?? { x: 1, y: 0, z: 0 };
    // Files with a spherical view often keep the cartesian 0, 0, 1 for up, which then reads as straight ahead.
    const left = unit(ups ? cross(ups[index], ahead) : undefined) ?? unit(cross({ x: 0, y: 0, z: 1 }, ahead));
    if (!left) throw file.fault('ListenerView and ListenerUp point the same way');
    positionsM.set([dot(offset, ahead), dot(offset, left), dot(offset, cross(ahead, left))], 3 * index);
  }
  return positionsM;
}

function readDelays(file: SofaFile, count: number): Float32Array {
  const delays = file.values('Data.Delay', Float32Array);
  if (![0, 1, 2, 2 * count].includes(delays.length) || !delays.every(Number.isFinite)) {
    throw file.fault('Data.Delay is not one number for each ear, or for each ear and direction');
  }
  return Float32Array.from({ length: 2 * count }, (_, index) => delays[index % delays.length] ?? 0);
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
    checkConvention(file);
    const shape = file.shape('Data.IR');
    if (shape?.length !== 3) throw file.fault('it has no Data.IR of measurements × ears × samples');
    const [count, receiverCount, frames] = shape;
    if (receiverCount !== 2) throw file.fault(`a head has two ears, and Data.IR has ${receiverCount}`);
    const sampleRate = readSampleRate(file);
    checkResponseLimits(path, sampleRate, count === 0 ? 0 : frames);
    return {
      name: basename(path),
      sampleRate,
      frames,
      responses: file.values('Data.IR', Float32Array),
      delayFrames: readDelays(file, count),
      positionsM: readPositions(file, count),
      isSpeakerSet: false,
    };
  });
}
