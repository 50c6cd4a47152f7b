/** What an export notices about one source while it goes through a chain. */
import type { Chain } from '../../dsp/core/chain.ts';
import { abilitiesOf, takesMicrophones } from '../../dsp/core/plan.ts';
import { Arena } from '../../dsp/kernels/arena.ts';
import { ChannelFaultFinder, faultWarning } from '../files/audio/channel-faults.ts';
import { type AudioFile, isAssumedLayoutWarning } from '../files/audio/open.ts';
import type { RenderPlan } from '../plan/plan.ts';
import type { Block } from './blocks.ts';
import { CancellationCheck } from './cancellation-check.ts';
import { ContentCheck } from './content-check.ts';

export class SourceChecks {
  private readonly source: AudioFile;
  private readonly hasMicrophoneInput: boolean;
  private readonly seeksFaults: boolean;
  private readonly arena = new Arena();
  private readonly content: ContentCheck | null;
  private readonly cancellation: CancellationCheck;
  private faults: ChannelFaultFinder | null = null;

  constructor(source: AudioFile, plan: RenderPlan, chain: Chain, hasReport: boolean) {
    const { links } = chain;
    const takesMono = links.length === 0 || links.some(({ planned }) => abilitiesOf(planned).expectsDualMono);
    // With some stems silent, what is heard says nothing about the whole mix.
    const isPartOfMix = plan.mix?.stems.some(({ gain }) => gain === 0);
    this.source = source;
    this.hasMicrophoneInput = takesMicrophones(plan.processing.specs);
    const skipsContent = takesMono || this.hasMicrophoneInput || isPartOfMix || source.info.immersive;
    this.content = skipsContent ? null : new ContentCheck(this.arena, source.layout);
    this.cancellation = new CancellationCheck(chain, plan.startFrame);
    // The search would slow a plain conversion, so it runs only for a report, or where a fault does most harm.
    this.seeksFaults = hasReport || this.cancellation.foldsToMono;
  }

  /** Complete once the whole source has been through. */
  get warnings(): string[] {
    const { name, warnings } = this.source.info;
    return [
      ...warnings.filter((warning) => !(this.hasMicrophoneInput && isAssumedLayoutWarning(warning))),
      ...(this.content?.warnings(name) ?? []),
      ...this.cancellation.warnings,
      ...(this.faults?.finish(name).faults.map(faultWarning) ?? []),
    ];
  }

  beforeRun(input: Block): void {
    const { arena, source } = this;
    if (this.seeksFaults)
      this.faults ??= new ChannelFaultFinder(arena, source.info.sampleRate, source.layout, this.hasMicrophoneInput);
    this.content?.process(input);
    this.faults?.process(input.rows, input.frames);
  }

  afterRun(frames: number): void {
    this.cancellation.process(frames);
  }

  dispose(): void {
    this.arena.dispose();
  }
}
