/** The one chain that playback, export and the command line all run. */
import { Arena, type Planes } from '../kernels/arena.ts';
import { isAutomated } from './automation.ts';
import { PeriphonError } from './errors.ts';
import type { Layout } from './layouts.ts';
import { checkAudioLimits, MAX_BLOCK_FRAMES } from './limits.ts';
import type { ParamValues } from './params.ts';
import { type ChainPlan, findStage, followsSource, type PlannedStage, planSoundChain } from './plan.ts';
import { scrub, scrubNonFinite } from './scrub.ts';
import type { Stage, StageFiles, StageProcessor, StageSpec } from './stage.ts';
import { unusedParamWarnings } from './unused-params.ts';

export interface ChainSetup {
  readonly sampleRate: number;
  readonly layout: Layout;
  readonly files?: StageFiles;
  readonly sourceFrames?: number | null;
}

/** A chain with its heavy set-up done. It is plain data, so it can be made on one thread and run on another. */
export interface ChainDesign {
  readonly sampleRate: number;
  readonly input: Layout;
  readonly output: Layout;
  readonly stages: readonly (PlannedStage & { readonly design: unknown })[];
  readonly warnings: readonly string[];
}

const NO_FILES: StageFiles = {
  readBytes: (path) =>
    Promise.reject(
      new PeriphonError(`"${path}" cannot be read, because the chain was given no "files" to read it with.`),
    ),
};

async function processorOf(planned: PlannedStage): Promise<StageProcessor<ParamValues, unknown>> {
  const processor = await findStage(planned.type).load();
  if (!isAutomated(planned)) return processor;
  return (await import('../automation/processor.ts')).automatedProcessor(processor, planned);
}

/** Heavy set-up for a plan's active stages. `onStage` is told of each before its turn, for blaming a failure. */
export async function designPlan(
  plan: ChainPlan,
  setup: Omit<ChainSetup, 'layout'>,
  onStage?: (index: number) => void,
): Promise<ChainDesign> {
  const { sampleRate, files = NO_FILES, sourceFrames = null } = setup;
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const stages = [];
  for (const planned of plan.stages.filter((stage) => stage.active)) {
    const { input, output, values } = planned;
    onStage?.(planned.index);
    warnings.push(...unusedParamWarnings(planned));
    const processor = await processorOf(planned);
    stages.push({
      ...planned,
      design: await processor.design?.(values, { sampleRate, input, output, files, sourceFrames, warn }),
    });
  }
  return { sampleRate, input: plan.input, output: plan.output, stages, warnings };
}

export async function buildChain(design: ChainDesign): Promise<Chain> {
  return new Chain(design, await Promise.all(design.stages.map(processorOf)));
}

/** Designs and builds on this thread. */
export async function createChain(specs: readonly StageSpec[], setup: ChainSetup): Promise<Chain> {
  checkAudioLimits('The input', setup.sampleRate, setup.layout.speakers.length);
  return buildChain(await designPlan(planSoundChain(specs, setup.layout), setup));
}

export interface ChainLink {
  planned: PlannedStage;
  readonly processor: StageProcessor<ParamValues, unknown>;
  readonly stage: Stage;
  readonly input: Planes;
  readonly output: Planes;
}

/** Whether a running stage already has a plan's values. */
export const hasValuesOf = (link: ChainLink, planned: PlannedStage): boolean =>
  JSON.stringify(link.planned.values) === JSON.stringify(planned.values);

/** Ramps a running stage to new values of its live parameters. `design` is what its `designUpdate` made of them. */
export function updateLink(link: ChainLink, planned: PlannedStage, design?: unknown): void {
  link.stage.update?.(planned.values, design);
  link.planned = planned;
}

function differsOnlyInLiveParams(running: PlannedStage, next: PlannedStage): boolean {
  if (running.type !== next.type || running.index !== next.index || running.output.name !== next.output.name)
    return false;
  if (JSON.stringify(running.automation) !== JSON.stringify(next.automation)) return false;
  return Object.entries(findStage(next.type).params).every(
    ([key, param]) =>
      (param.live && !isAutomated(next)) || JSON.stringify(running.values[key]) === JSON.stringify(next.values[key]),
  );
}

export class Chain {
  readonly sampleRate: number;
  readonly inputLayout: Layout;
  readonly outputLayout: Layout;
  readonly warnings: readonly string[];
  /** Fill these rows, call `run`, and read `output`. */
  readonly input: Planes;
  readonly output: Planes;
  readonly links: ChainLink[] = [];
  readonly latencyFrames: number = 0;
  /** Input samples that were NaN, infinite or absurdly loud, and were replaced by silence. */
  silencedSampleCount = 0;
  /** Set it for input that was decoded from integers, which needs no search for such samples. */
  hasCleanInput = false;
  private readonly arena = new Arena();

  constructor(design: ChainDesign, processors: readonly StageProcessor<ParamValues, unknown>[]) {
    const { arena } = this;
    this.sampleRate = design.sampleRate;
    this.inputLayout = design.input;
    this.outputLayout = design.output;
    this.warnings = design.warnings;
    try {
      this.input = arena.planes(design.input.speakers.length);
      this.output = this.input;
      for (const [position, { design: stageDesign, ...planned }] of design.stages.entries()) {
        const context = {
          sampleRate: design.sampleRate,
          input: planned.input,
          output: planned.output,
          arena,
          previous: this.links.at(-1)?.stage ?? null,
          upstreamLatencyFrames: this.latencyFrames,
        };
        const processor = processors[position];
        const stage = processor.create(planned.values, context, stageDesign);
        const output = arena.planes(planned.output.speakers.length);
        this.links.push({ planned, processor, stage, input: this.output, output });
        this.output = output;
        this.latencyFrames += stage.latencyFrames;
      }
    } catch (error) {
      arena.dispose();
      throw error;
    }
  }

  get tailFrames(): number {
    return this.links.reduce((sum, link) => sum + link.stage.tailFrames, 0);
  }

  /** The first stage that has found its result to be wrong, such as a decoder whose cues are not this audio's. */
  get failedLink(): ChainLink | null {
    for (let i = 0; i < this.links.length; i++) if (this.links[i].stage.failure) return this.links[i];
    return null;
  }

  /** Processes the first `frames` (up to MAX_BLOCK_FRAMES) of `input` into `output`, `latencyFrames` late. */
  run(frames: number): void {
    this.runUnchecked(frames);
    this.throwIfFailed();
  }

  throwIfFailed(): void {
    const failure = this.failedLink?.stage.failure;
    if (failure) throw new PeriphonError(failure);
  }

  /** As `run`, for a real-time loop: it never throws, and the caller looks at `failedLink` between blocks. */
  runUnchecked(frames: number): void {
    if (frames === 0) return;
    this.scrubInput(frames);
    this.runLinks(frames);
  }

  /** The second step of `run`. */
  runLinks(frames: number): void {
    const { links } = this;
    for (let i = 0; i < links.length; i++) links[i].stage.process(links[i].input, links[i].output, frames);
  }

  /** The first step of `run`, for a caller that takes the steps apart. */
  scrubInput(frames: number): void {
    if (this.hasCleanInput) return;
    const { rows } = this.input;
    this.silencedSampleCount += this.links.length > 0 ? scrub(rows, frames) : scrubNonFinite(rows, frames);
  }

  /** As `run`, for arrays of any length that live anywhere. */
  process(input: readonly Float32Array[], output: readonly Float32Array[]): void {
    for (let at = 0; at < input[0].length; at += MAX_BLOCK_FRAMES) {
      const frames = Math.min(MAX_BLOCK_FRAMES, input[0].length - at);
      for (const [channel, row] of this.input.rows.entries()) row.set(input[channel].subarray(at, at + frames));
      this.run(frames);
      for (const [channel, row] of this.output.rows.entries()) output[channel].set(row.subarray(0, frames), at);
    }
  }

  /** Takes the new values if only `live` parameters changed. Otherwise it returns false: build a new chain. */
  update(specs: readonly StageSpec[]): boolean {
    const next = planSoundChain(specs, this.inputLayout).stages.filter((stage) => stage.active);
    if (next.length !== this.links.length) return false;
    if (!this.links.every((link, position) => differsOnlyInLiveParams(link.planned, next[position]))) return false;
    for (const [position, link] of this.links.entries()) {
      if (hasValuesOf(link, next[position])) continue;
      const { values, input, output } = next[position];
      const design = link.processor.designUpdate?.(values, { sampleRate: this.sampleRate, input, output });
      updateLink(link, next[position], design);
    }
    return true;
  }

  /**
   * Forgets all audio. The next input is frame `startFrame` of the source, and the result will be saved from
   * `originFrame` on. Stages count frames from there, so that cues fit an exported region; only a stage that
   * follows the source counts from the source's start.
   */
  reset(startFrame = 0, originFrame = 0): void {
    this.locate(startFrame);
    for (const { planned, stage } of this.links)
      stage.reset(followsSource(planned) ? startFrame : startFrame - originFrame);
  }

  /** The audio runs on, but its next input is this frame of the automation's time, as at the end of a loop. */
  locate(frame: number): void {
    for (let i = 0; i < this.links.length; i++) this.links[i].stage.locate?.(frame);
  }

  /** Frees the chain's memory. Its rows must not be used afterwards. */
  dispose(): void {
    this.arena.dispose();
  }
}
