/** The low end of an HRTF, below the range of most measurement loudspeakers. */
import type { Arena } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { HrirSet } from './hrtf.ts';

/** A head is too small to colour this range, and measuring speakers still reach it. */
const UPPER_BASS_HZ = [400, 500, 600, 700];

export interface DiffuseField {
  readonly sampleRate: number;
  readonly leadFrames: number;
  /** Responses whose directions cover the sphere evenly. */
  readonly responses: readonly number[];
}

/** The level in the upper bass, signed by the polarity of the mean response. */
export function measureBassGain(arena: Arena, { samples, frames }: HrirSet, field: DiffuseField): number {
  const row = arena.floats(frames);
  const probes = UPPER_BASS_HZ.flatMap((hz) =>
    [0, Math.PI / 2].map((phase) =>
      arena.copyOf(
        row.map((_, at) => Math.cos((2 * Math.PI * hz * (at - field.leadFrames)) / field.sampleRate + phase)),
      ),
    ),
  );
  let power = 0;
  let inPhase = 0;
  for (const index of field.responses) {
    row.set(samples.subarray(index * frames, (index + 1) * frames));
    for (let probe = 0; probe < probes.length; probe++) {
      const part = kernels.dot(row.byteOffset, probes[probe].byteOffset, frames);
      power += part * part;
      if (probe % 2 === 0) inPhase += part;
    }
  }
  return (inPhase < 0 ? -1 : 1) * Math.sqrt(power / (UPPER_BASS_HZ.length * field.responses.length));
}

/**
 * Makes the bass flat: adds a smooth, low-frequency pulse to each response, scaled so that its DC gain becomes 1.
 * A response of a few milliseconds cannot vary between DC and the upper bass, so that fixes the whole range.
 */
export function flattenBass(arena: Arena, { samples, frames }: HrirSet, leadFrames: number): void {
  const row = arena.floats(frames);
  const ones = arena.floats(frames).fill(1).byteOffset;
  const pulse = arena.floats(frames);
  for (let at = leadFrames; at < frames; at++) {
    pulse[at] = Math.sin(Math.PI * Math.sqrt((at - leadFrames) / (frames - leadFrames))) ** 2;
  }
  const area = kernels.dot(pulse.byteOffset, ones, frames);
  for (let at = 0; at < samples.length; at += frames) {
    row.set(samples.subarray(at, at + frames));
    kernels.addScaled(pulse.byteOffset, row.byteOffset, frames, (1 - kernels.dot(row.byteOffset, ones, frames)) / area);
    samples.set(row, at);
  }
}
