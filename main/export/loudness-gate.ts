/** Measures the loudness that an export's target applies to: the whole programme's, or that of its dialogue. */
import type { Layout } from '../../dsp/core/layouts.ts';
import type { Arena } from '../../dsp/kernels/arena.ts';
import type { DialogueLoudness, DialogueLoudnessMeter } from '../../dsp/meters/dialogue-loudness.ts';
import type { ExportOptions } from '../plan/export-options.ts';

/** Below this share, a few misjudged seconds move the reading. */
const LITTLE_SPEECH = 0.15;

/** Loads the speech networks. */
export async function createDialogueMeter(
  arena: Arena,
  sampleRate: number,
  layout: Layout,
  certainties?: number[],
): Promise<DialogueLoudnessMeter> {
  const { DialogueLoudnessMeter, loadSpeechWeights } = await import('../../dsp/meters/dialogue-loudness.ts');
  return new DialogueLoudnessMeter(arena, sampleRate, layout, await loadSpeechWeights(), certainties);
}

/** What a user should know before trusting a reading. `subject` starts a sentence. */
export function dialogueWarnings({ speechShare }: DialogueLoudness, subject: string): string[] {
  if (speechShare === 0 || speechShare >= LITTLE_SPEECH) return [];
  const percent = Math.max(1, Math.floor(100 * speechShare));
  return [
    `${subject} holds speech for only about ${percent} % of its length, so its dialogue loudness is uncertain; compare it with the integrated loudness.`,
  ];
}

/** Serves every pass over one programme. Only the first pass searches for speech; the others reuse its verdicts. */
export class LoudnessGate {
  private readonly options: ExportOptions;
  /** A list for each stretch. */
  private readonly certainties: number[][] = [];
  private first: DialogueLoudness | null = null;

  constructor(options: ExportOptions) {
    this.options = options;
  }

  /** The meter for a pass's stretch of this index, or `null` when the whole programme counts. */
  async meterFor(
    index: number,
    arena: Arena,
    sampleRate: number,
    layout: Layout,
  ): Promise<DialogueLoudnessMeter | null> {
    if (this.options.gate !== 'dialogue' || this.options.loudnessLufs === null || this.first?.speechShare === 0)
      return null;
    this.certainties[index] ??= [];
    return await createDialogueMeter(arena, sampleRate, layout, this.certainties[index]);
  }

  /** Takes a pass's reading, and returns its dialogue loudness unless the programme has no speech. */
  endPass(reading: DialogueLoudness): number | undefined {
    this.first ??= reading;
    return this.first.speechShare > 0 ? reading.dialogueLufs : undefined;
  }

  /** `subject` starts a sentence. */
  warnings(subject: string): string[] {
    const { gate, loudnessLufs, report } = this.options;
    if (gate === 'dialogue' && loudnessLufs === null && !report)
      return ['The dialogue gate has no effect without a loudness target; set one, such as --loudness -27.'];
    if (this.first?.speechShare !== 0) return this.first ? dialogueWarnings(this.first, subject) : [];
    return [`${subject} has no speech that could be found, so its loudness was measured over the whole programme.`];
  }
}
