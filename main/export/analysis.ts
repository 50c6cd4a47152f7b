import { describeSilencedSamples } from '../../dsp/core/render-buffers.ts';
import { scrubUnmeasurable } from '../../dsp/core/scrub.ts';
import { Arena } from '../../dsp/kernels/arena.ts';
import type { DialogueLoudness } from '../../dsp/meters/dialogue-loudness.ts';
import type { OpenOptions } from '../api/schemas/open-options.ts';
import type { SourceInfo } from '../api/schemas/sources.ts';
import { ChannelFaultFinder, type ChannelReadings } from '../files/audio/channel-faults.ts';
import { type AudioFile, noAudioError, openAudio } from '../files/audio/open.ts';
import { type Block, readBlocks } from '../render/blocks.ts';
import { ContentCheck } from '../render/content-check.ts';
import { LevelAnalyzer, type Levels } from './level-analyzer.ts';
import { createDialogueMeter, dialogueWarnings } from './loudness-gate.ts';

export type InspectedSource = SourceInfo & { readonly frames: number; readonly readings: ChannelReadings };

/** Shows `watch` the whole source, with damaged samples silenced, and returns its true length and what was found in it. */
export async function inspectSource(source: AudioFile, watch: (block: Block) => void): Promise<InspectedSource> {
  const arena = new Arena();
  try {
    const content = new ContentCheck(arena, source.layout);
    const finder = new ChannelFaultFinder(arena, source.info.sampleRate, source.layout);
    let frames = 0;
    let silencedCount = 0;
    for await (const block of readBlocks(source, arena.planes(source.info.channels).rows)) {
      if (!source.isInteger) silencedCount += scrubUnmeasurable(block.rows, block.frames);
      content.process(block);
      finder.process(block.rows, block.frames);
      watch(block);
      frames += block.frames;
    }
    const { info } = source;
    if (frames === 0) throw noAudioError(info.path);
    const silenced = silencedCount > 0 ? [describeSilencedSamples(silencedCount)] : [];
    const warnings = [...info.warnings, ...silenced, ...(info.immersive ? [] : content.warnings(info.name))];
    return { ...info, ...finder.finish(info.name), frames, warnings };
  } finally {
    arena.dispose();
  }
}

export async function analyzeFile(
  path: string,
  options: OpenOptions & { readonly dialogue?: boolean },
  onProgress: (fraction: number) => void,
): Promise<{ info: InspectedSource; levels: Levels; dialogue?: DialogueLoudness }> {
  const source = await openAudio(path, options);
  const arena = new Arena();
  try {
    const { sampleRate } = source.info;
    const analyzer = new LevelAnalyzer(arena, sampleRate, source.layout);
    const meter = options.dialogue ? await createDialogueMeter(arena, sampleRate, source.layout) : null;
    let done = 0;
    const info = await inspectSource(source, (block) => {
      analyzer.process(block);
      meter?.process(block.rows, block.frames);
      done += block.frames;
      if (source.estimatedFrames) onProgress(Math.min(1, done / source.estimatedFrames));
    });
    const dialogue = meter?.finish();
    const warnings = [...info.warnings, ...(dialogue ? dialogueWarnings(dialogue, `"${info.name}"`) : [])];
    return { info: { ...info, warnings }, levels: analyzer.finish(), dialogue };
  } finally {
    arena.dispose();
    await source.close();
  }
}
