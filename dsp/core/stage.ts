/** What a stage is. Its declaration is light and pure; its processor is loaded only when it has to run. */
import type { Arena, Planes } from '../kernels/arena.ts';
import type { Automation } from './automation.ts';
import { PeriphonError } from './errors.ts';
import type { Handover } from './handover.ts';
import type { Layout } from './layouts.ts';
import type { MeasuredHrtf } from './measured-hrtf.ts';
import type { FileKind, Matrix, Params, ParamValues, Values } from './params.ts';

/** A stage as commands, presets and projects name it. Parameters left out take their defaults. */
export interface StageSpec {
  readonly type: string;
  readonly params?: Readonly<Record<string, unknown>>;
  readonly bypass?: boolean;
  /** An automated parameter follows its lane, whatever `params` says. */
  readonly automation?: Automation;
}

/** An edit to the chain that would make a stage fit. */
export type StageFix =
  | { readonly kind: 'insertBefore'; readonly label: string; readonly stage: StageSpec }
  | { readonly kind: 'setParams'; readonly label: string; readonly params: ParamValues }
  | { readonly kind: 'replace'; readonly label: string; readonly stage: StageSpec };

/** The stage cannot take the layout that reaches it. */
export class StageFitError extends PeriphonError {
  override name = 'StageFitError';
  readonly fix: StageFix | undefined;

  constructor(message: string, fix?: StageFix) {
    super(message);
    this.fix = fix;
  }
}

/** How stages reach the files that their parameters name. The host supplies it, since `dsp/` has no file system. */
export interface StageFiles {
  /** The whole file, refused when it is over the limit for its kind. */
  readBytes(path: string, kind: FileKind): Promise<Uint8Array>;
  /** A SOFA or HeSuVi file. A host without it has the built-in HRTF only. */
  readHead?(path: string): Promise<MeasuredHrtf>;
}

export interface StageSetup {
  readonly sampleRate: number;
  readonly input: Layout;
  readonly output: Layout;
}

export interface DesignContext extends StageSetup {
  readonly files: StageFiles;
  /** The source's length, where it is known. */
  readonly sourceFrames: number | null;
  /** Tells the user of something that did not stop the work. */
  warn(message: string): void;
}

export interface StageContext extends StageSetup {
  /** Freed with the chain. */
  readonly arena: Arena;
  /** The stage before this one, for one that reads its side data. */
  readonly previous: Stage<never> | null;
  /** The latency of the stages before this one: source frame 0 arrives this late. */
  readonly upstreamLatencyFrames: number;
}

/** Data that a stage offers for a file beside the audio, such as surround cues. */
export interface Sidecar {
  /** Starts recording. Call it before the first block. */
  begin(): void;
  /** The bytes made since the last call, to be appended. */
  take(): Uint8Array;
  /** The last bytes, once the chain is flushed. `sourceFrames` is the length of the audio that the file belongs to. */
  end(sourceFrames: number): Uint8Array;
}

export type StageHalf = 'analysis' | 'synthesis';

export interface Stage<V = ParamValues> {
  /** How late the output is. The chain's users take it off again. */
  readonly latencyFrames: number;
  /** How long the output may go on after the input ends, latency aside. */
  readonly tailFrames: number;
  readonly sidecar?: Sidecar;
  /** Set when the audio shows that the result is wrong. `process` never throws; a reset clears this. */
  readonly failure?: string | null;
  /**
   * Fills the first `frames` (1 to MAX_BLOCK_FRAMES) of every output row, and leaves the input as it is.
   * It allocates nothing, and the result does not depend on how the audio is cut into blocks.
   */
  process(input: Planes, output: Planes, frames: number): void;
  /**
   * Ramps to values that differ only in `live` parameters, without a click. It runs on the audio thread, so anything
   * heavier than a few gains is worked out beforehand by `designUpdate`, and arrives as `design`.
   */
  update?(values: V, design?: unknown): void;
  /**
   * For automation that is exact to the sample: moves in a straight line to these values over `frames`. It is called
   * hundreds of times a second, so it allocates nothing. A stage without it is automated through `update`.
   */
  glide?(values: V, frames: number): void;
  /** The chain's next input is this frame of the automation's time. Only an automated stage has it. */
  locate?(frame: number): void;
  /** Forgets all audio. The chain's next input is frame `startFrame`, counted as `Chain.reset` describes. */
  reset(startFrame: number): void;
  /**
   * For two copies of a costly stage on two threads. From now on `process` does one half of the work: the analysis
   * puts its findings in `handover` and leaves the output alone, and the synthesis takes them.
   */
  split?(half: StageHalf, handover: Handover): void;
  /** Plain JSON for the stage's own view, typed in its `view.ts`. Asked for about 30 times a second. */
  inspect?(): object;
}

/** The exports of a stage's `processor.ts`. */
export interface StageProcessor<V, Design = undefined> {
  /** The heavy set-up. It may run on another thread, so it returns plain data: no view of an `Arena`. */
  design?(values: V, context: DesignContext): Design | Promise<Design>;
  /** The heavy part of a change to `live` parameters, for `Stage.update`. Like `design`, it returns plain data. */
  designUpdate?(values: V, setup: StageSetup): unknown;
  /** Runs on the audio thread, between two blocks: allocate and copy, and little else. */
  create(values: V, context: StageContext, design: Design): Stage<V>;
}

/** What a stage does to its input. Code outside a stage's folder asks these, and never compares its name. */
export interface StageAbilities<V = ParamValues> {
  /** It changes the level and keeps the waveform, so microphone signals and cues stay valid across it. */
  readonly changesLevelOnly?: true;
  /** Each channel's sound stays in its channel. */
  readonly keepsChannels?: true;
  /** What it does depends on the sound, so its output for a sum is not the sum of its outputs. */
  readonly followsSound?: true;
  /** It is worth a thread of its own in a long render. It has no sidecar, and reads nothing of the stage before it. */
  readonly isCostly?: true;
  /** Its running stage has `split`, wherever it has much to do. */
  readonly splits?: true;
  /** Its running stage has `glide`, so automation needs no updates designed for it. */
  readonly glides?: true;
  /** Its `azimuthDeg` and `elevationDeg` place a source, which can be dragged in the speaker view. */
  readonly placesSource?: true;
  /** Its `layout` parameter places the output's speakers. */
  readonly placesSpeakers?: true;
  /** Its view has each speaker's direct and diffuse power. */
  readonly splitsAmbience?: true;
  /** It plays its input as virtual speakers for headphones, and takes `yawDeg`, `pitchDeg` and `rollDeg`. */
  readonly isBinaural?: true;
  /** It is meant for mono that is stored as stereo, so that needs no warning. */
  readonly expectsDualMono?: true;
  /** It can write surround cues. Returns why it cannot with these values, or `null`. */
  cuesObstacle?(values: V, output: Layout): string | null;
  /** It reads side data that belongs to particular frames of the source, so it must get those, in order. */
  followsSource?(values: V): boolean;
  /** It adds channels together with these gains, a row for each output, and is not meant to cancel anything. */
  foldDownGains?(values: V, input: Layout, output: Layout): Matrix | null;
  /** The real speakers that its output is made for. */
  deviceSpeakers?(values: V): Layout;
}

export interface StageDeclaration<V = ParamValues, Design = unknown> {
  readonly type: string;
  readonly label: string;
  /** One sentence. */
  readonly summary: string;
  /** For people: `any → larger`. */
  readonly shape: string;
  readonly params: Params;
  readonly abilities?: StageAbilities<V>;
  /** Throws `StageFitError` for an input that it cannot take. */
  outputLayout(values: V, input: Layout, previousType: string | null): Layout;
  /**
   * The parameters that cannot change the sound with these values and layouts. Each maps to the reason, as a clause:
   * `5.1 has no height speakers`. The window locks their controls, and setting one gives a warning.
   */
  unusedParams?(values: V, input: Layout, output: Layout): Readonly<Record<string, string>>;
  /** True when it reads its input as microphone signals, whichever speakers the layout names. */
  takesMicrophones?(values: V): boolean;
  load(): Promise<StageProcessor<V, Design>>;
}

/** Checks a declaration against its parameters' types, then hides them so that all stages fit one list. */
export function declareStage<P extends Params, Design>(
  declaration: StageDeclaration<Values<P>, Design> & { readonly params: P },
): StageDeclaration {
  return declaration as unknown as StageDeclaration;
}
