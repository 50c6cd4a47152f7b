import type { ChainPlan } from '../../dsp/core/plan.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import type { Region } from '../api/schemas/common.ts';
import type { OpenOptions } from '../api/schemas/open-options.ts';
import type { SourceMarker } from '../api/schemas/sources.ts';
import type { ExportOptions, OptionName } from '../plan/export-options.ts';
import type { StemSettings } from '../plan/mix.ts';
import type { Version } from '../plan/versions.ts';

export type SidePaths = Readonly<Partial<Record<OptionName, string>>>;

export interface JobStem extends StemSettings {
  readonly input: string;
  readonly openOptions: OpenOptions;
  /** Added in the project, on the stem's own time. */
  readonly markers?: readonly SourceMarker[];
}

/** Jobs with the same `id` are rendered together, and get one gain. */
export interface JobSet {
  readonly id: string;
  readonly kind: 'album' | 'stems';
  /** Of the album's one report. */
  readonly reportPath?: string;
}

/** One input to one output. It is plain data, so another process can run it. */
export interface RenderJob {
  readonly input: string;
  readonly openOptions: OpenOptions;
  /** A mix, which is rendered in place of `input`. */
  readonly stems?: readonly JobStem[];
  readonly set?: JobSet;
  /** Made from the master's chain, in place of the master. */
  readonly version?: Version;
  /** The channel order is the one that the window picks: for the export of one file, or of a batch. */
  readonly picksOrderFor?: 'file' | 'batch';
  /** The result gives the loudness and true peak of the file, which takes a little longer. */
  readonly measuresResult?: boolean;
  /** How many more threads it may start. Only a job that runs alone gets any. */
  readonly spareCoreCount?: number;
  /** A file or `-`. With `split`, each speaker's name goes before its extension. */
  readonly output: string;
  /** The path of each file that an option writes beside the output. */
  readonly sidePaths: SidePaths;
  readonly chain: readonly StageSpec[];
  readonly region: Region | null;
  /** Written along with the source's own, on the source's time. */
  readonly markers?: readonly SourceMarker[];
  /** `format` is the one that this output takes. */
  readonly options: ExportOptions;
  /** The `inodeOf` of every input of the batch: none may be overwritten. */
  readonly inputInodes: readonly string[];
}

/** Each set of jobs, and each other job by itself, in their order. */
export function tasksOf(jobs: readonly RenderJob[]): RenderJob[][] {
  const tasks = new Map<string | RenderJob, RenderJob[]>();
  for (const job of jobs) {
    const key = job.set?.id ?? job;
    if (!tasks.get(key)?.push(job)) tasks.set(key, [job]);
  }
  return [...tasks.values()];
}

/** Shares the range from 0 to 1 among passes whose number is not known at the start. It never decreases. */
export class Progress {
  private readonly report: (fraction: number) => void;
  private reported = 0;
  private start = 0;
  private share = 1;
  private frames = 0;
  private totalFrames: number | null = null;

  constructor(report: (fraction: number) => void) {
    this.report = report;
  }

  /** The next `totalFrames` take this share of what is left. */
  beginPass(totalFrames: number | null, share: number): void {
    this.start = this.reported;
    this.share = share * (1 - this.reported);
    this.frames = 0;
    this.totalFrames = totalFrames;
  }

  advance(frames: number): void {
    this.frames += frames;
    const fraction = this.start + this.share * Math.min(1, this.totalFrames ? this.frames / this.totalFrames : 0);
    if (fraction - this.reported < 0.005) return;
    this.reported = fraction;
    this.report(fraction);
  }
}

/** Whether the job's report has a fold-down null. Only a chain that adds channels has one. */
export function hasFoldDownNull(
  { options, set }: RenderJob,
  { input, output }: Pick<ChainPlan, 'input' | 'output'>,
): boolean {
  return options.report && !set && output.speakers.length > input.speakers.length;
}
