import type { Matrix } from '../core/params.ts';
import type { Stage } from '../core/stage.ts';
import type { Planes } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';

const RAMP_S = 0.02;

/** A matrix of gains, a row for each output, that ramps to new values. It cannot work in place. */
export class Mixer {
  private readonly inputCount: number;
  private readonly outputCount: number;
  private readonly from: Float32Array;
  private readonly to: Float32Array;
  private readonly usualRampFrames: number;
  private rampFrames: number;
  private rampAt: number;

  /** `inputGains`, here and in `setMatrix`, scale the columns: levels can then change with no new matrix. */
  constructor(matrix: Matrix, sampleRate: number, inputGains?: ArrayLike<number>) {
    this.outputCount = matrix.length;
    this.inputCount = matrix[0]?.length ?? 0;
    this.to = Float32Array.from(matrix.flat(), (gain, cell) => gain * (inputGains?.[cell % this.inputCount] ?? 1));
    this.from = this.to.slice();
    this.usualRampFrames = Math.round(RAMP_S * sampleRate);
    this.rampFrames = this.usualRampFrames;
    this.rampAt = this.rampFrames;
  }

  /** Ramps from wherever the gains are now. */
  setMatrix(matrix: Matrix, inputGains?: ArrayLike<number>, rampFrames: number = this.usualRampFrames): void {
    const progress = this.rampAt / this.rampFrames;
    for (let cell = 0; cell < this.to.length; cell++) {
      this.from[cell] += (this.to[cell] - this.from[cell]) * progress;
      const column = cell % this.inputCount;
      this.to[cell] = matrix[Math.floor(cell / this.inputCount)][column] * (inputGains?.[column] ?? 1);
    }
    this.rampFrames = rampFrames;
    this.rampAt = 0;
  }

  finishRamp(): void {
    this.rampAt = this.rampFrames;
  }

  process(input: readonly Float32Array[], output: readonly Float32Array[], frames: number): void {
    const { from, to, inputCount, rampFrames } = this;
    const ramped = Math.min(frames, rampFrames - this.rampAt);
    for (let row = 0; row < this.outputCount; row++) {
      const target = output[row].byteOffset;
      let isWritten = false;
      if (ramped > 0) kernels.clearSamples(target, ramped);
      for (let column = 0, cell = row * inputCount; column < inputCount; column++, cell++) {
        const source = input[column].byteOffset;
        if (ramped > 0 && (from[cell] !== 0 || to[cell] !== 0)) {
          kernels.addRamped(source, target, ramped, from[cell], (to[cell] - from[cell]) / rampFrames, this.rampAt + 1);
        }
        if (to[cell] === 0) continue;
        if (isWritten) kernels.addScaled(source + 4 * ramped, target + 4 * ramped, frames - ramped, to[cell]);
        else kernels.scale(source + 4 * ramped, target + 4 * ramped, frames - ramped, to[cell]);
        isWritten = true;
      }
      if (!isWritten) kernels.clearSamples(target + 4 * ramped, frames - ramped);
    }
    this.rampAt += ramped;
  }
}

export function diagonalMatrix(gains: readonly number[]): number[][] {
  return gains.map((gain, row) => gains.map((_, column) => (row === column ? gain : 0)));
}

function stageOf(mixer: Mixer): Stage<unknown> {
  return {
    latencyFrames: 0,
    tailFrames: 0,
    process: (input: Planes, output: Planes, frames: number): void => mixer.process(input.rows, output.rows, frames),
    reset: (): void => mixer.finishRamp(),
  };
}

/** A stage that is nothing but a matrix which follows its values. Make `matrixOf` its `designUpdate` too. */
export function mixerStage<V>(values: V, sampleRate: number, matrixOf: (values: V) => Matrix): Stage<V> {
  const mixer = new Mixer(matrixOf(values), sampleRate);
  return { ...stageOf(mixer), update: (next: V, matrix?: Matrix): void => mixer.setMatrix(matrix ?? matrixOf(next)) };
}

/** The same for a matrix that is quick to work out. `matrixOf` fills one matrix in place, so the stage can glide. */
export function glidingMixerStage<V>(values: V, sampleRate: number, matrixOf: (values: V) => Matrix): Stage<V> {
  const mixer = new Mixer(matrixOf(values), sampleRate);
  return {
    ...stageOf(mixer),
    update: (next: V): void => mixer.setMatrix(matrixOf(next)),
    glide: (next: V, frames: number): void => mixer.setMatrix(matrixOf(next), undefined, frames),
  };
}
