/** Reads a decoder's channels into their places in a layout. */
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { kernels } from '../../../dsp/kernels/runtime.ts';
import type { StoredLayout } from './channel-order.ts';
import type { Decoder } from './decoder.ts';

export class ChannelMapper {
  private readonly arena = new Arena();
  private readonly stored: StoredLayout;
  private readonly silentPlaces: readonly number[];
  private readonly storedRows: Float32Array[];

  constructor(stored: StoredLayout) {
    this.stored = stored;
    this.silentPlaces = [...stored.layout.speakers.keys()].filter((place) => !stored.order.includes(place));
    // Each unused channel needs a row of its own, since a decoder may work in its rows.
    this.storedRows = stored.order.map((place) =>
      place < 0 ? this.arena.floats(MAX_BLOCK_FRAMES) : new Float32Array(0),
    );
  }

  async read(decoder: Decoder, rows: readonly Float32Array[], frames: number): Promise<number> {
    const { storedRows } = this;
    const { order, gains } = this.stored;
    for (let channel = 0; channel < order.length; channel++)
      if (order[channel] >= 0) storedRows[channel] = rows[order[channel]];
    const count = await decoder.read(storedRows, frames);
    for (const place of this.silentPlaces) rows[place].fill(0, 0, count);
    for (let channel = 0; gains && channel < order.length; channel++) {
      const pointer = storedRows[channel].byteOffset;
      kernels.scale(pointer, pointer, count, gains[channel]);
    }
    return count;
  }

  dispose(): void {
    this.arena.dispose();
  }
}
