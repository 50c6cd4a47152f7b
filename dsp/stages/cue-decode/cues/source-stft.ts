import { Stft } from '../../../blocks/stft.ts';
import type { Arena, Planes } from '../../../kernels/arena.ts';

/**
 * An STFT whose frames end on multiples of the hop, counted from the start of the source. Encoder and decoder
 * thus share one grid, whatever came before them in their chains and wherever playback starts.
 */
export class SourceStft {
  readonly stft: Stft;
  /** The current frame ends at this many hops into the source. */
  endHop = 0;
  private readonly silence: Planes;
  private readonly discarded: Planes;

  constructor(arena: Arena, size: number, inputCount: number, outputCount: number, onFrame: () => void) {
    const hopFrames = size / 4;
    this.stft = new Stft(arena, { size, hopFrames }, inputCount, outputCount, () => {
      this.endHop++;
      onFrame();
    });
    this.silence = arena.planes(inputCount, hopFrames);
    this.discarded = arena.planes(outputCount, hopFrames);
  }

  /** The next input is this frame of the source: negative while the stages before are still filling. */
  reset(sourceFrame: number): void {
    const { stft } = this;
    this.endHop = Math.floor(sourceFrame / stft.hopFrames);
    stft.reset();
    stft.process(this.silence.rows, this.discarded.rows, sourceFrame - this.endHop * stft.hopFrames);
  }
}
