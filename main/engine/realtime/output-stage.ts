/** The last step before the device: rate conversion, dim and mute, the safety limiter, and interleaving. */
import { diagonalMatrix, Mixer } from '../../../dsp/blocks/mixer.ts';
import { Resampler } from '../../../dsp/blocks/resampler.ts';
import { type Chain, createChain } from '../../../dsp/core/chain.ts';
import { usualLayout } from '../../../dsp/core/layout-text.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import type { Matrix } from '../../../dsp/core/params.ts';
import type { StageSpec } from '../../../dsp/core/stage.ts';
import { dbToGain } from '../../../dsp/core/units.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { FLOAT32_PCM, PcmCodec } from '../../../dsp/kernels/pcm.ts';
import type { LimiterView } from '../../../dsp/stages/limiter/view.ts';
import type { MonitorSettings } from '../../api/schemas/monitor.ts';
import type { Rows } from './ring.ts';

const DIM_DB = -20;

export interface OutputSetup {
  readonly sourceRate: number;
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly bufferFrames: number;
  /** The device output that each incoming row plays on. The others are silent. */
  readonly outputs: readonly number[];
}

const limiterOf = ({ ceilingDbtp }: MonitorSettings): StageSpec[] => [{ type: 'limiter', params: { ceilingDbtp } }];

function volumeMatrix({ dim, mute }: MonitorSettings, rowCount: number): Matrix {
  return diagonalMatrix(new Array(rowCount).fill(mute ? 0 : dbToGain(dim ? DIM_DB : 0)));
}

export class OutputStage {
  readonly latencyS: number;
  /** Rows for a `pull` that has nothing to give. */
  readonly silence: Rows;
  private readonly arena = new Arena();
  private readonly setup: OutputSetup;
  private readonly limiter: Chain;
  private readonly volume: Mixer;
  private readonly resampler: Resampler | null;
  private readonly resampled: Rows;
  private readonly deviceRows: Rows;
  private readonly codec: PcmCodec;
  private readonly bytes: Buffer;

  static async create(setup: OutputSetup, settings: MonitorSettings): Promise<OutputStage> {
    const layout = usualLayout(setup.outputs.length);
    return new OutputStage(
      setup,
      settings,
      await createChain(limiterOf(settings), { sampleRate: setup.sampleRate, layout }),
    );
  }

  private constructor(setup: OutputSetup, settings: MonitorSettings, limiter: Chain) {
    const { arena } = this;
    const { sourceRate, sampleRate, channelCount, bufferFrames, outputs } = setup;
    this.setup = setup;
    this.limiter = limiter;
    this.volume = new Mixer(volumeMatrix(settings, outputs.length), sampleRate);
    this.resampler = sourceRate === sampleRate ? null : new Resampler(arena, outputs.length, sourceRate, sampleRate);
    this.resampled = arena.planes(outputs.length).rows;
    const silence = arena.floats(MAX_BLOCK_FRAMES);
    this.silence = outputs.map(() => silence);
    this.deviceRows = Array.from(
      { length: channelCount },
      (_, output) => limiter.output.rows[outputs.indexOf(output)] ?? silence,
    );
    this.codec = new PcmCodec(arena, FLOAT32_PCM, channelCount);
    const { buffer, byteOffset, length } = arena.bytes(bufferFrames * this.codec.frameBytes);
    this.bytes = Buffer.from(buffer, byteOffset, length);
    this.latencyS = limiter.latencyFrames / sampleRate + (this.resampler?.lookAheadFrames ?? 0) / sourceRate;
  }

  /** The deepest since the last look. */
  get reductionDb(): number {
    return (this.limiter.links[0].stage.inspect?.() as LimiterView | undefined)?.reductionDb ?? 0;
  }

  setSettings(settings: MonitorSettings): void {
    this.volume.setMatrix(volumeMatrix(settings, this.setup.outputs.length));
    if (settings.ceilingDbtp !== this.limiter.links[0].planned.values.ceilingDbtp)
      this.limiter.update(limiterOf(settings));
  }

  /** One buffer for the device, good until the next call. `pull` gives frames at the source's rate. */
  render(pull: (frames: number) => Rows): Buffer {
    const { bytes, codec, limiter } = this;
    const { bufferFrames } = this.setup;
    for (let done = 0; done < bufferFrames; done += MAX_BLOCK_FRAMES) {
      const frames = Math.min(MAX_BLOCK_FRAMES, bufferFrames - done);
      this.volume.process(this.atDeviceRate(pull, frames), limiter.input.rows, frames);
      limiter.runUnchecked(frames);
      codec.encode(this.deviceRows, bytes.byteOffset + done * codec.frameBytes, frames);
    }
    return bytes;
  }

  dispose(): void {
    this.limiter.dispose();
    this.arena.dispose();
  }

  private atDeviceRate(pull: (frames: number) => Rows, frames: number): Rows {
    const { resampler, resampled } = this;
    if (!resampler) return pull(frames);
    const { sourceRate, sampleRate } = this.setup;
    for (
      let done = resampler.read(resampled, frames);
      done < frames;
      done += resampler.read(resampled, frames - done, done)
    ) {
      const wanted = Math.min(MAX_BLOCK_FRAMES, Math.ceil(((frames - done) * sourceRate) / sampleRate) + 1);
      resampler.write(pull(wanted), wanted);
    }
    return resampled;
  }
}
