/** An export that keeps ADM or Ambisonic tracks is measured as it will be heard: rendered to speakers. */
import { parseLayout } from '../../dsp/core/layout-text.ts';
import type { Layout } from '../../dsp/core/layouts.ts';
import { SceneRenderer } from '../../dsp/immersive/scene-renderer.ts';
import type { Arena } from '../../dsp/kernels/arena.ts';
import { DEFAULT_DECODE_LAYOUT } from '../api/schemas/decode-to.ts';
import { omissionWarnings, readScene } from '../files/audio/immersive.ts';
import type { AudioFile } from '../files/audio/open.ts';
import type { Block } from './blocks.ts';

export interface Audition {
  readonly layout: Layout;
  readonly warnings: readonly string[];
  /** The ADM gives a loudness of its own, which a gain makes untrue. */
  readonly statesLoudness: boolean;
  /** Starts a pass. Its function takes the export's blocks in turn. */
  start(arena: Arena): (block: Block) => Block;
}

/** `startS` is where in the source the export begins, and `sampleRate` is the export's. */
export async function auditionOf(source: AudioFile, startS: number, sampleRate: number): Promise<Audition> {
  const layout = parseLayout(DEFAULT_DECODE_LAYOUT);
  const scene = await readScene(source);
  return {
    layout,
    warnings: await omissionWarnings(source, scene, layout),
    statesLoudness: scene.statesLoudness,
    start(arena): (block: Block) => Block {
      const renderer = new SceneRenderer(arena, scene.items, layout, sampleRate);
      renderer.reset(Math.round(startS * sampleRate));
      return ({ rows, frames }) => {
        renderer.process(rows, frames);
        return { rows: renderer.output, frames };
      };
    },
  };
}
