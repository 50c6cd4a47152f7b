/** A plan's source through its chain, at the output's rate: the audio before its level is set. */
import { buildChain, type Chain, type ChainDesign } from '../../dsp/core/chain.ts';
import { PeriphonError } from '../../dsp/core/errors.ts';
import type { Layout } from '../../dsp/core/layouts.ts';
import { describeSilencedSamples } from '../../dsp/core/render-buffers.ts';
import { scrubUnmeasurable } from '../../dsp/core/scrub.ts';
import { speakerNamed } from '../files/audio/channel-order.ts';
import type { Metadata } from '../files/audio/metadata.ts';
import type { AudioFile } from '../files/audio/open.ts';
import { resampledLength } from '../plan/mix.ts';
import type { OutputPlan } from '../plan/output.ts';
import type { RenderPlan } from '../plan/plan.ts';
import type { Audition } from './audition.ts';
import { type Block, type Blocks, readBlocks, resampled, throughChain } from './blocks.ts';
import { designProcessing } from './design.ts';
import { SourceChecks } from './source-checks.ts';
import { Pipeline } from './threads/pipeline.ts';

/** A shorter render is over before a thread has paid for its start. */
const LEAST_THREADED_S = 20;

export class Programme {
  readonly source: AudioFile;
  readonly output: OutputPlan;
  readonly design: ChainDesign;
  /** The chain of the first pass. */
  readonly chain: Chain;
  readonly sampleRate: number;
  readonly layout: Layout;
  readonly startFrame: number;
  /** Set where the levels are those of the output's render, not of its own channels. */
  readonly audition: Audition | null;
  private readonly pipeline: Pipeline | null;
  private readonly endFrame: number;
  private readonly tailFrames: number;
  /** True for float input that is measured or converted with no stage to silence its NaN and infinite samples. */
  private readonly needsScrubbing: boolean;
  private readonly checks: SourceChecks;

  /** The plan must have an output and no problems. A long render uses the spare cores. */
  static async open(source: AudioFile, plan: RenderPlan, spareCoreCount = 0): Promise<Programme> {
    const frames = Math.min(source.estimatedFrames ?? Number.POSITIVE_INFINITY, plan.endFrame) - plan.startFrame;
    const isLong = frames >= LEAST_THREADED_S * source.info.sampleRate;
    const pipeline = isLong && !source.isPipe ? new Pipeline(plan.processing, spareCoreCount) : null;
    try {
      return await Programme.create(source, plan, pipeline);
    } catch (error) {
      pipeline?.stop();
      throw error;
    }
  }

  private static async create(source: AudioFile, plan: RenderPlan, pipeline: Pipeline | null): Promise<Programme> {
    const design = await designProcessing(plan.processing);
    pipeline?.build(design);
    const { options, sampleRate } = plan.output as OutputPlan;
    const isMeasured = setsLevel(options) || options.report || options.delivery !== 'none';
    const keepsScene = design.stages.length === 0 && (source.metadata.adm || source.layout.kind === 'ambisonic');
    const startS = plan.startFrame / design.sampleRate;
    const audition =
      isMeasured && keepsScene ? await (await import('./audition.ts')).auditionOf(source, startS, sampleRate) : null;
    return new Programme(source, plan, design, await buildChain(design), audition, pipeline);
  }

  private constructor(
    source: AudioFile,
    plan: RenderPlan,
    design: ChainDesign,
    chain: Chain,
    audition: Audition | null,
    pipeline: Pipeline | null,
  ) {
    this.pipeline = pipeline;
    this.audition = audition;
    this.output = plan.output as OutputPlan;
    this.source = source;
    this.design = design;
    this.chain = chain;
    this.sampleRate = this.output.sampleRate;
    this.layout = this.output.layout;
    this.needsScrubbing =
      !source.isInteger && design.stages.length === 0 && !isFloatCopy(this.output, design.sampleRate);
    this.startFrame = plan.startFrame;
    this.endFrame = plan.endFrame;
    this.tailFrames = this.output.options.tail ? chain.tailFrames : 0;
    this.checks = new SourceChecks(source, plan, chain, this.output.options.report);
    if (this.startFrame > 0) chain.reset(this.startFrame, this.startFrame);
  }

  get expectedFrames(): number | null {
    return this.lengthFrom(this.source.info.frames);
  }

  get estimatedFrames(): number | null {
    return this.lengthFrom(this.source.estimatedFrames);
  }

  get canPassFullScale(): boolean {
    return !this.source.isInteger || this.design.stages.length > 0 || this.sampleRate !== this.design.sampleRate;
  }

  /** The time reference moves with the region and the rate. Track names stay only while the tracks are the same. */
  get metadata(): Metadata {
    const { timeReference, trackNames, adm, ...kept } = this.source.metadata;
    const isPlaced = timeReference !== undefined || this.startFrame > 0;
    const start = (((timeReference ?? 0) + this.startFrame) * this.sampleRate) / this.design.sampleRate;
    return {
      ...kept,
      adm: this.copiesTracks ? adm : undefined,
      timeReference: isPlaced ? Math.round(start) : undefined,
      trackNames: this.design.stages.length === 0 && !namesSpeakers(trackNames) ? trackNames : undefined,
      parentName: this.source.isPipe ? undefined : this.source.info.name,
    };
  }

  /** Complete once the first pass is over. */
  get warnings(): string[] {
    const { chain, design, checks } = this;
    return [
      ...checks.warnings,
      ...design.warnings,
      ...(chain.silencedSampleCount > 0 ? [describeSilencedSamples(chain.silencedSampleCount)] : []),
    ];
  }

  /** `afterRun` is called whenever `chain` has run. */
  firstPass(afterRun?: (frames: number) => void): Blocks {
    const { chain, checks } = this;
    const input = this.read(chain, this.startFrame > 0, (block) => checks.beforeRun(block));
    const measure = (frames: number): void => {
      checks.afterRun(frames);
      afterRun?.(frames);
    };
    // Whoever watches the chain expects its input and output to be of the same block.
    const pipeline = afterRun ? null : this.pipeline;
    return this.atOutputRate(
      pipeline?.run(input, chain, this.tailFrames, measure) ?? throughChain(input, chain, this.tailFrames, measure),
    );
  }

  /** The same first `frames` again, from a fresh chain. */
  async *repeat(frames: number): Blocks {
    if (frames === 0) return;
    const chain = await buildChain(this.design);
    try {
      if (this.startFrame > 0) chain.reset(this.startFrame, this.startFrame);
      let left = frames;
      for await (const block of this.atOutputRate(throughChain(this.read(chain, true), chain, this.tailFrames))) {
        yield { rows: block.rows, frames: Math.min(left, block.frames) };
        left -= block.frames;
        if (left <= 0) return;
      }
      throw new PeriphonError(`"${this.source.info.path}" changed while it was being read; export it again.`);
    } finally {
      chain.dispose();
    }
  }

  dispose(): void {
    this.pipeline?.stop();
    this.chain.dispose();
    this.checks.dispose();
  }

  /** ADM describes the whole of a WAV's tracks, in their order. */
  private get copiesTracks(): boolean {
    const { format, options } = this.output;
    const isWhole = this.startFrame === 0 && this.endFrame >= (this.source.info.frames ?? Number.POSITIVE_INFINITY);
    return (
      isWhole && this.design.stages.length === 0 && format.id === 'wav' && !options.split && options.order === 'wav'
    );
  }

  private lengthFrom(sourceFrames: number | null): number | null {
    if (sourceFrames === null) return null;
    const length = Math.min(sourceFrames, this.endFrame) - this.startFrame + this.tailFrames;
    return resampledLength(length, this.design.sampleRate, this.sampleRate);
  }

  private read(chain: Chain, seeks: boolean, watch?: (block: Block) => void): Blocks {
    const { source, startFrame, endFrame } = this;
    chain.hasCleanInput = source.isInteger;
    const blocks = readBlocks(source, chain.input.rows, endFrame - startFrame, (block) => {
      if (this.needsScrubbing) chain.silencedSampleCount += scrubUnmeasurable(block.rows, block.frames);
      watch?.(block);
    });
    return seeks ? afterSeek(source, startFrame, blocks) : blocks;
  }

  private atOutputRate(blocks: Blocks): Blocks {
    const { design, sampleRate, layout } = this;
    return sampleRate === design.sampleRate
      ? blocks
      : resampled(blocks, layout.speakers.length, design.sampleRate, sampleRate);
  }
}

async function* afterSeek(source: AudioFile, frame: number, blocks: Blocks): Blocks {
  await source.seek(frame);
  yield* blocks;
}

const setsLevel = ({ loudnessLufs, truePeakDbtp }: OutputPlan['options']): boolean =>
  loudnessLufs !== null || truePeakDbtp !== null;

function isFloatCopy({ options, sampleRate }: OutputPlan, sourceRate: number): boolean {
  return options.depth === '32f' && !setsLevel(options) && sampleRate === sourceRate;
}

/** Names such as `L` and `R` follow from the layout, which the user may have corrected. */
function namesSpeakers(names: readonly string[] = []): boolean {
  return names.some((name) => speakerNamed(name) !== undefined || /^S\d+$/.test(name));
}
