/** Renders a scene's tracks to a layout's speakers. */
import { Convolver } from '../blocks/convolver.ts';
import { Delay } from '../blocks/delay.ts';
import { isSilent } from '../blocks/peak.ts';
import type { Layout } from '../core/layouts.ts';
import type { Arena } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';
import { DECORRELATOR_DELAY_FRAMES, DECORRELATOR_TAPS, decorrelator } from './decorrelators.ts';
import { FeedPlayer } from './feed-player.ts';
import { FeedMaker } from './feeds.ts';
import type { SceneItem } from './scene.ts';

interface Diffusion {
  readonly rows: readonly Float32Array[];
  readonly convolver: Convolver;
  readonly delays: readonly Delay[];
}

function diffusionOf(arena: Arena, speakerCount: number): Diffusion {
  const { rows } = arena.planes(speakerCount);
  const filters = rows.map((_, row) => rows.map((_, column) => (row === column ? decorrelator(row) : null)));
  const convolver = Convolver.of(arena, filters, DECORRELATOR_TAPS);
  return {
    rows,
    convolver,
    delays: rows.map(() => new Delay(arena, convolver.latencyFrames + DECORRELATOR_DELAY_FRAMES)),
  };
}

export class SceneRenderer {
  /** Zero unless an object is diffuse. */
  readonly latencyFrames: number;
  /** How much input from before a frame is heard in it. */
  readonly historyFrames: number;
  /** The speakers. Rows are valid until the next call. */
  readonly output: readonly Float32Array[];
  /** The addresses of the speakers' rows, and then of their decorrelators'. */
  private readonly targets: readonly number[];
  private readonly playersByTrack = new Map<number, FeedPlayer[]>();
  private readonly diffusion: Diffusion | null;
  private frame = 0;

  constructor(arena: Arena, items: readonly SceneItem[], layout: Layout, sampleRate: number) {
    const speakerCount = layout.speakers.length;
    const blockLists = new Set(items.flatMap((item) => (item.kind === 'object' ? [item.blocks] : [])));
    const isDiffuse = [...blockLists].some((blocks) => blocks.some(({ settings }) => settings.diffuse > 0));
    this.diffusion = isDiffuse ? diffusionOf(arena, speakerCount) : null;
    this.latencyFrames = this.diffusion ? this.diffusion.convolver.latencyFrames + DECORRELATOR_DELAY_FRAMES : 0;
    this.historyFrames = this.diffusion ? DECORRELATOR_TAPS : 0;
    this.output = arena.planes(speakerCount).rows;
    this.targets = [...this.output, ...(this.diffusion?.rows ?? [])].map((row) => row.byteOffset);
    const maker = new FeedMaker(layout);
    for (const feed of items.flatMap((item) => maker.feedsOf(item))) {
      const players = this.playersByTrack.get(feed.track) ?? [];
      players.push(new FeedPlayer(feed, sampleRate, this.targets.length));
      this.playersByTrack.set(feed.track, players);
    }
  }

  /** The next input starts at this frame of the file. */
  reset(frame: number): void {
    this.frame = frame;
    for (const players of this.playersByTrack.values()) for (const player of players) player.seek(frame);
    this.diffusion?.convolver.reset();
    for (const delay of this.diffusion?.delays ?? []) delay.reset();
  }

  /** `tracks` are in the file's order, and come from an `Arena`. */
  process(tracks: readonly Float32Array[], frames: number): void {
    const { targets, output, diffusion } = this;
    for (const target of targets) kernels.clearSamples(target, frames);
    for (const [track, players] of this.playersByTrack) {
      const source = tracks[track].byteOffset;
      // Most of a master's tracks are silent most of the time, and then need no panning.
      if (isSilent(tracks[track], frames)) continue;
      for (const player of players) player.add(source, targets, this.frame, frames);
    }
    this.frame += frames;
    if (!diffusion) return;
    diffusion.convolver.process(diffusion.rows, diffusion.rows, frames);
    for (let row = 0; row < output.length; row++) {
      diffusion.delays[row].process(output[row], output[row], frames);
      kernels.addScaled(diffusion.rows[row].byteOffset, output[row].byteOffset, frames, 1);
    }
  }
}
