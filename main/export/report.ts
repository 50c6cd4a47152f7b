/** Measures an export as it is written, for its report. */

import type { Layout } from '../../dsp/core/layouts.ts';
import { Arena } from '../../dsp/kernels/arena.ts';
import type { DialogueLoudnessMeter } from '../../dsp/meters/dialogue-loudness.ts';
import type { ExportResult, ReachedLevel } from '../api/schemas/export.ts';
import { checkDelivery, type RuleResult } from '../plan/delivery.ts';
import type { Block } from '../render/blocks.ts';
import type { Programme } from '../render/programme.ts';
import { FoldDownNull } from './fold-down-null.ts';
import { hasFoldDownNull, type RenderJob } from './job.ts';
import { reachedLevelOf } from './level.ts';
import { LevelAnalyzer, type Levels } from './level-analyzer.ts';
import { createDialogueMeter } from './loudness-gate.ts';
import { reportPage } from './report-page.ts';

export class Report {
  private readonly job: RenderJob;
  private readonly programme: Programme;
  private readonly arena = new Arena();
  private readonly foldDown: FoldDownNull | null;
  private analyzer: LevelAnalyzer;
  private dialogue: DialogueLoudnessMeter | null = null;
  private finished: Levels | null = null;

  private constructor(job: RenderJob, programme: Programme) {
    const { chain, sampleRate } = programme;
    this.job = job;
    this.programme = programme;
    this.foldDown = hasFoldDownNull(job, programme.design) ? new FoldDownNull(this.arena, chain) : null;
    this.analyzer = new LevelAnalyzer(this.arena, sampleRate, this.layout);
  }

  static async create(job: RenderJob, programme: Programme): Promise<Report> {
    const report = new Report(job, programme);
    if (job.options.gate === 'dialogue')
      report.dialogue = await createDialogueMeter(report.arena, programme.sampleRate, report.layout);
    return report;
  }

  /** To be called after each run of the chain, if the report compares its input and output. */
  get afterRun(): ((frames: number) => void) | undefined {
    return this.foldDown?.process.bind(this.foldDown);
  }

  /** Restarts the measurement, and returns the function that takes each written block. */
  watchOutput(): (block: Block) => void {
    const hear = this.programme.audition?.start(this.arena);
    this.analyzer = new LevelAnalyzer(this.arena, this.programme.sampleRate, this.layout);
    this.dialogue?.reset();
    return (block): void => {
      const heard = hear?.(block) ?? block;
      this.analyzer.process(heard);
      this.dialogue?.process(heard.rows, heard.frames);
    };
  }

  /** Those of the delivery target, once all is written. */
  rules(): RuleResult[] | undefined {
    const { delivery, depth } = this.job.options;
    const { layout, programme } = this;
    if (delivery === 'none') return undefined;
    return checkDelivery(delivery, { ...this.levels(), layout, sampleRate: programme.sampleRate, depth });
  }

  /** Once all is written. */
  reached(): ReachedLevel {
    return reachedLevelOf({ ...this.levels(), dialogueLufs: this.dialogue?.finish().dialogueLufs });
  }

  page(result: ExportResult): string {
    const { source, design, metadata } = this.programme;
    return reportPage({
      result,
      options: this.job.options,
      source: source.info,
      design,
      timeReference: metadata.timeReference ?? null,
      levels: this.levels(),
      dialogue: this.dialogue?.finish() ?? null,
      renderedTo: this.programme.audition?.layout ?? null,
      history: this.analyzer.history,
      foldDownNullDb: this.foldDown?.residualDb ?? null,
    });
  }

  dispose(): void {
    this.arena.dispose();
  }

  private get layout(): Layout {
    return (this.programme.audition ?? this.programme).layout;
  }

  private levels(): Levels {
    this.finished ??= this.analyzer.finish();
    return this.finished;
  }
}
