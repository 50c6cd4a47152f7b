/** A planned mix, read as if it were one file. */

import { buildChain, type Chain } from '../../dsp/core/chain.ts';
import { messageOf, PeriphonError } from '../../dsp/core/errors.ts';
import { foldDownMatrix } from '../../dsp/core/fold-down.ts';
import type { Layout } from '../../dsp/core/layouts.ts';
import type { Matrix } from '../../dsp/core/params.ts';
import { describeSilencedSamples } from '../../dsp/core/render-buffers.ts';
import { Arena } from '../../dsp/kernels/arena.ts';
import { kernels } from '../../dsp/kernels/runtime.ts';
import type { SourceInfo } from '../api/schemas/sources.ts';
import type { Metadata } from '../files/audio/metadata.ts';
import type { AudioFile } from '../files/audio/open.ts';
import type { MixPlan, StemPlan } from '../plan/mix.ts';
import { designProcessing } from './design.ts';
import { PlacedStem } from './placed-stem.ts';

/** A decay longer than this is a room's, which rings on in the mix. A filter's ends with its stem, as in any export. */
const ROOM_TAIL_S = 0.3;

interface Stem {
  readonly plan: StemPlan;
  readonly source: AudioFile;
  readonly chain: Chain | null;
  readonly placed: PlacedStem;
  /** From its chain to the mix's speakers. */
  readonly matrix: Matrix;
  /** How much of its decay makes the mix longer. */
  readonly addedFrames: number;
  readonly rows: readonly Float32Array[];
}

export class MixSource implements AudioFile {
  readonly layout: Layout;
  readonly metadata: Metadata;
  readonly isInteger = false;
  readonly isPipe: boolean;
  private readonly plan: MixPlan;
  private readonly stems: Stem[] = [];
  private readonly arena = new Arena();
  private position = 0;

  /** `sources` are in the plan's order, and stay open when the mix closes. */
  static async open(plan: MixPlan, sources: readonly AudioFile[], keepsTails: boolean): Promise<MixSource> {
    const mix = new MixSource(plan, sources);
    const { rows } = mix.arena.planes(
      Math.max(
        ...plan.stems.map(({ processing }) =>
          Math.max(processing.input.speakers.length, processing.output.speakers.length),
        ),
      ),
    );
    for (const [index, stem] of plan.stems.entries()) {
      try {
        await mix.add(stem, sources[index], rows, keepsTails);
      } catch (error) {
        await mix.close();
        throw new PeriphonError(`In the chain of "${stem.track.name}": ${messageOf(error)}`);
      }
    }
    return mix;
  }

  private constructor(plan: MixPlan, sources: readonly AudioFile[]) {
    const { startTimeS, format } = plan;
    this.plan = plan;
    this.layout = format.layout;
    this.isPipe = sources.some((source) => source.isPipe);
    this.metadata = startTimeS === undefined ? {} : { timeReference: Math.round(startTimeS * format.sampleRate) };
  }

  get estimatedFrames(): number | null {
    const { sampleRate } = this.plan.format;
    const ends = this.stems.map(
      ({ plan, source }) => plan.startFrame + ((source.estimatedFrames ?? 0) * sampleRate) / source.info.sampleRate,
    );
    return this.info.frames ?? Math.round(Math.max(...ends));
  }

  get pictureSource(): SourceInfo | undefined {
    return this.stems.find(({ plan }) => plan.track.hasPicture)?.source.info;
  }

  get stemSources(): AudioFile['stemSources'] {
    return this.stems.map(({ source, plan }) => ({ source, startS: plan.startFrame / this.plan.format.sampleRate }));
  }

  get info(): SourceInfo {
    const { stems, layout, endFrame, plan } = this;
    return {
      path: stems[0].source.info.path,
      name: 'Mix',
      format: `${stems.length} stem${stems.length === 1 ? '' : 's'}`,
      sampleRate: plan.format.sampleRate,
      channels: layout.speakers.length,
      frames: Number.isFinite(endFrame) && !this.isPipe ? endFrame : null,
      layout: layout.name,
      layoutAssumed: false,
      warnings: stems.flatMap((stem) => (stem.chain ? this.warningsOf(stem, stem.chain) : [])),
      files: [],
      startTimeS: plan.startTimeS,
    };
  }

  async read(rows: readonly Float32Array[], wanted: number): Promise<number> {
    for (const row of rows) kernels.clearSamples(row.byteOffset, wanted);
    for (const { plan, source, placed, matrix, rows: stemRows } of this.stems) {
      // A silent stem is read only to find its length.
      if (plan.gain === 0 && source.info.frames !== null) continue;
      if (!(await placed.read(stemRows, wanted)) || plan.gain === 0) continue;
      for (const [speaker, gains] of matrix.entries()) {
        for (const [channel, gain] of gains.entries()) {
          if (gain !== 0)
            kernels.addScaled(stemRows[channel].byteOffset, rows[speaker].byteOffset, wanted, gain * plan.gain);
        }
      }
    }
    const frames = Math.max(0, Math.min(wanted, this.endFrame - this.position));
    this.position += frames;
    return frames;
  }

  async seek(frame: number): Promise<void> {
    for (const { placed } of this.stems) await placed.seek(frame);
    this.position = frame;
  }

  async close(): Promise<void> {
    for (const { placed, chain } of this.stems.splice(0)) {
      await placed.dispose();
      chain?.dispose();
    }
    this.arena.dispose();
  }

  private get endFrame(): number {
    return this.stems.reduce((end, { placed, addedFrames }) => Math.max(end, placed.endFrame(addedFrames)), 0);
  }

  private async add(
    plan: StemPlan,
    source: AudioFile,
    rows: readonly Float32Array[],
    keepsTails: boolean,
  ): Promise<void> {
    const chain = plan.gain === 0 ? null : await buildChain(await designProcessing(plan.processing));
    const decayFrames = chain?.tailFrames ?? 0;
    const tailFrames = keepsTails || decayFrames > ROOM_TAIL_S * source.info.sampleRate ? decayFrames : 0;
    const placement = { sampleRate: this.plan.format.sampleRate, startFrame: plan.startFrame, chain, tailFrames };
    this.stems.push({
      plan,
      source,
      chain,
      placed: new PlacedStem(source, placement),
      matrix: foldDownMatrix(plan.processing.output, this.layout),
      addedFrames: keepsTails ? tailFrames : 0,
      rows: rows.slice(0, (chain?.outputLayout ?? source.layout).speakers.length),
    });
  }

  private warningsOf({ plan, source }: Stem, { warnings, silencedSampleCount }: Chain): string[] {
    const { name, sampleRate } = source.info;
    const mixRate = this.plan.format.sampleRate;
    const isPlacedByTime = plan.startFrame > 0 && plan.track.stem?.startS === null;
    const ofChain = [...warnings, ...(silencedSampleCount > 0 ? [describeSilencedSamples(silencedSampleCount)] : [])];
    return [
      ...source.info.warnings,
      ...ofChain.map((warning) => `"${name}": ${warning}`),
      ...(sampleRate === mixRate ? [] : [`"${name}" was converted from ${sampleRate} Hz to the mix's ${mixRate} Hz.`]),
      ...(isPlacedByTime
        ? [`"${name}" starts ${(plan.startFrame / mixRate).toFixed(3)} s into the mix, by its time reference.`]
        : []),
    ];
  }
}
