/** Turns a scene's items into feeds: each is one track, with gains into a layout's speakers that change by blocks. */
import { PeriphonError } from '../core/errors.ts';
import { isLfe, type Layout } from '../core/layouts.ts';
import { allradDecoder } from './allrad.ts';
import { panBed } from './bed-panner.ts';
import { ObjectPanner } from './object-panner.ts';
import type { AmbisonicItem, BedItem, ObjectItem, SceneItem, TimedBlock } from './scene.ts';

export interface Feed {
  readonly track: number;
  readonly startS: number;
  readonly endS: number;
  readonly blocks: readonly TimedBlock[];
  /** Fills zeroed `gains`: one for each speaker of the layout, and then one for each speaker's decorrelator. */
  gainsOf(block: number, gains: Float32Array): void;
}

/** Each takes up to a few tenths of a second to fit. A real scene needs one or two. */
const MAX_DECODERS = 16;

export class FeedMaker {
  private readonly layout: Layout;
  /** The places in the layout of the speakers that are no LFE. */
  private readonly mains: readonly number[];
  private readonly panner: ObjectPanner;
  private readonly panned: Float64Array;
  private readonly decoders = new Map<string, Float64Array[]>();

  /** The layout needs a speaker besides any LFE. */
  constructor(layout: Layout) {
    this.layout = layout;
    this.mains = [...layout.speakers.keys()].filter((place) => !isLfe(layout.speakers[place]));
    this.panner = new ObjectPanner(this.mains.map((place) => layout.speakers[place]));
    this.panned = new Float64Array(this.mains.length);
  }

  feedsOf(item: SceneItem): Feed[] {
    if (item.kind === 'ambisonic') return this.ambisonicFeeds(item);
    return [item.kind === 'object' ? this.objectFeed(item) : this.bedFeed(item)];
  }

  private place(gain: number, gains: Float32Array, offset = 0): void {
    for (let main = 0; main < this.mains.length; main++) gains[offset + this.mains[main]] = gain * this.panned[main];
  }

  private objectFeed(item: ObjectItem): Feed {
    return {
      ...item,
      gainsOf: (block, gains): void => {
        const { position, settings } = item.blocks[block];
        const gain = item.gain * settings.gain;
        this.panner.pan(position, settings, this.panned);
        this.place(gain * Math.sqrt(1 - settings.diffuse), gains);
        if (settings.diffuse > 0) this.place(gain * Math.sqrt(settings.diffuse), gains, this.layout.speakers.length);
      },
    };
  }

  private bedFeed(item: BedItem): Feed {
    const { speakers } = this.layout;
    const mains = this.mains.map((place) => speakers[place]);
    const lfes = [...speakers.keys()].filter((place) => isLfe(speakers[place]));
    return {
      ...item,
      gainsOf: (index, gains): void => {
        const block = item.blocks[index];
        if (!block.isLfe) {
          panBed(block, item.isStandard, mains, this.panner, this.panned);
          this.place(item.gain * block.gain, gains);
        } else if (lfes.length > 0) {
          gains[block.labels.some((label) => /^LFE[2R]$/.test(label)) ? (lfes[1] ?? lfes[0]) : lfes[0]] =
            item.gain * block.gain;
        }
      },
    };
  }

  private ambisonicFeeds(item: AmbisonicItem): Feed[] {
    const acns = [...new Set(item.channels.map(({ acn }) => acn))].sort((a, b) => a - b);
    const speakers = this.mains.map((place) => this.layout.speakers[place]);
    const decoder = this.decoders.get(acns.join()) ?? allradDecoder(speakers, this.panner.panPoint, acns);
    this.decoders.set(acns.join(), decoder);
    if (this.decoders.size > MAX_DECODERS) {
      throw new PeriphonError(
        `The scene has over ${MAX_DECODERS} kinds of Ambisonic pack, which is the limit; export it with fewer.`,
      );
    }
    return item.channels.map(({ track, acn, gain, blocks }) => ({
      ...item,
      track,
      blocks,
      gainsOf: (_, gains): void => {
        this.panned.set(decoder.map((row) => row[acns.indexOf(acn)]));
        this.place(item.gain * gain, gains);
      },
    }));
  }
}
