/** Measures audio for the choice of its level, with only the meters that the options need. */
import { peakOf } from '../../dsp/blocks/peak.ts';
import { PeriphonError } from '../../dsp/core/errors.ts';
import type { Layout } from '../../dsp/core/layouts.ts';
import { gainToDb } from '../../dsp/core/units.ts';
import { Arena } from '../../dsp/kernels/arena.ts';
import type { DialogueLoudnessMeter } from '../../dsp/meters/dialogue-loudness.ts';
import type { LoudnessMeter } from '../../dsp/meters/loudness.ts';
import type { ExportOptions } from '../plan/export-options.ts';
import type { Audition } from '../render/audition.ts';
import type { Block, Blocks } from '../render/blocks.ts';
import type { Reading } from './level.ts';
import type { LoudnessGate } from './loudness-gate.ts';

/** Audio of one format. */
export interface Stretch {
  readonly sampleRate: number;
  readonly layout: Layout;
  readonly blocks: Blocks;
  /** Loudness and true peak are those of its render. */
  readonly audition?: Audition | null;
}

/** The stretches are one programme, as an album's tracks are. `each` gets every block and the highest sample so far. */
export async function measure(
  options: ExportOptions,
  gate: LoudnessGate,
  stretches: AsyncIterable<Stretch> | Iterable<Stretch>,
  each: (block: Block, peak: number) => Promise<void> | void,
): Promise<Reading> {
  let loudness: LoudnessMeter | null = null;
  let dialogue: DialogueLoudnessMeter | null = null;
  let index = 0;
  let peak = 0;
  let truePeak = 0;
  for await (const stretch of stretches) {
    const { sampleRate, blocks, audition } = stretch;
    const { layout } = audition ?? stretch;
    const arena = new Arena();
    try {
      const hear = audition?.start(arena);
      if (options.loudnessLufs !== null) {
        const next = new (await import('../../dsp/meters/loudness.ts')).LoudnessMeter(arena, sampleRate, layout);
        if (loudness) next.continueFrom(loudness);
        loudness = next;
      }
      const nextDialogue = await gate.meterFor(index++, arena, sampleRate, layout);
      if (dialogue) nextDialogue?.continueFrom(dialogue);
      dialogue = nextDialogue;
      const peaks =
        options.truePeakDbtp === null
          ? null
          : new (await import('../../dsp/meters/peak.ts')).PeakMeter(arena, sampleRate, layout.speakers.length);
      for await (const block of blocks) {
        peak = Math.max(peak, peakOf(block.rows, block.frames));
        if (!Number.isFinite(peak)) throw new PeriphonError('The chain overflowed; lower the gain in it.');
        const { rows } = hear?.(block) ?? block;
        loudness?.process(rows, block.frames);
        dialogue?.process(rows, block.frames);
        peaks?.process(rows, block.frames);
        await each(block, peak);
      }
      dialogue?.finish();
      peaks?.finish();
      truePeak = Math.max(truePeak, peaks?.truePeak ?? 0);
    } finally {
      arena.dispose();
    }
  }
  return {
    samplePeakDbfs: gainToDb(peak),
    truePeakDbtp: gainToDb(truePeak),
    integratedLufs: loudness?.integratedLufs ?? Number.NEGATIVE_INFINITY,
    dialogueLufs: dialogue ? gate.endPass(dialogue.reading) : undefined,
  };
}
