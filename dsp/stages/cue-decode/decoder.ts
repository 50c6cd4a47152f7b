import { bandCentresHz } from '../../blocks/bands.ts';
import type { Arena, Planes } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import { Boxes } from './boxes.ts';
import { CUES_PER_BAND, type CueTrack } from './cues/cues.ts';
import { SourceStft } from './cues/source-stft.ts';
import type { CueDecodeView } from './view.ts';

/** The decorrelator delays each group of bands by 1 to 3 hops, and differently on the two sides. */
const DELAY_HOPS = 3;
const BANDS_PER_DELAY = 4;
/** The delayed sound is held to this multiple of the present power, so that an attack gets no echo. */
const DUCKING_RATIO = 2;
/** The transform's outputs are L, R, C, Ls and Rs. */
const CENTRE = 2;
const SURROUNDS = 3;

/** Rebuilds five speakers from a downmix and its cues. */
export class CueDecoder {
  readonly grid: SourceStft;
  decorrelation = 1;
  private readonly track: CueTrack;
  private readonly boxes = new Boxes();
  private readonly bandCount: number;
  private readonly bins: number;
  private readonly edges: Int32Array;
  /** Rings of the last few spectra of each side, and of their power in each band. */
  private readonly sides: Planes;
  private readonly sidePowers: Planes;
  /** A gain for each band: two rows each for the centre, the fronts and the spread. */
  private readonly gains: Planes;
  private cues: Int8Array;
  private newest = 0;

  constructor(arena: Arena, track: CueTrack) {
    const { fftSize, bandEdges } = track.format;
    this.track = track;
    this.grid = new SourceStft(arena, fftSize, 2, 5, () => this.decodeFrame());
    this.bandCount = bandEdges.length - 1;
    this.bins = this.grid.stft.fft.paddedBinCount;
    this.edges = arena.ints(bandEdges.length);
    this.edges.set(bandEdges);
    this.sides = arena.planes(2 * (DELAY_HOPS + 1), 2 * this.bins);
    this.sidePowers = arena.planes(2 * (DELAY_HOPS + 1), this.bandCount);
    this.gains = arena.planes(6, this.bandCount);
    this.cues = track.frame(0);
  }

  reset(sourceFrame: number): void {
    for (const row of this.sides.rows) row.fill(0);
    for (const row of this.sidePowers.rows) row.fill(0);
    this.grid.reset(sourceFrame);
  }

  view(origin: CueDecodeView['origin']): CueDecodeView {
    const { sampleRate, fftSize, bandEdges, surroundGain } = this.track.format;
    const frequenciesHz = bandCentresHz(bandEdges, fftSize, sampleRate);
    const shares = frequenciesHz.map((_, band) => {
      this.boxes.solve(this.cues, CUES_PER_BAND * band);
      const powers = Array.from(this.boxes.powers, (power, at) => (at < SURROUNDS ? power : power / surroundGain ** 2));
      const total = powers.reduce((sum, power) => sum + power);
      return powers.map((power) => power / total);
    });
    return { origin, frequenciesHz, shares };
  }

  private decodeFrame(): void {
    const { boxes, bins } = this;
    const { inputSpectra, outputSpectra } = this.grid.stft;
    const gains = this.gains.rows;
    // Between two cue frames, take the later: it already knows of an attack.
    this.cues = this.track.frame(Math.ceil(this.grid.endHop / 2) - 1);
    for (let band = 0; band < this.bandCount; band++) {
      boxes.solve(this.cues, CUES_PER_BAND * band);
      for (let side = 0; side < 2; side++) {
        gains[side][band] = boxes.centre[side];
        gains[2 + side][band] = boxes.front[side];
        gains[4 + side][band] = boxes.spread[side] * this.decorrelation;
      }
    }
    const centre = outputSpectra[CENTRE].pointer;
    kernels.clearSamples(centre, 2 * bins);
    for (let side = 0; side < 2; side++) this.addScaled(inputSpectra[side].pointer, centre, gains[side]);
    this.newest = (this.newest + 1) % (DELAY_HOPS + 1);
    for (let side = 0; side < 2; side++) this.splitSide(side);
  }

  private splitSide(side: number): void {
    const { bins } = this;
    const { inputSpectra, outputSpectra } = this.grid.stft;
    const slot = 2 * this.newest + side;
    const signal = this.sides.rows[slot].byteOffset;
    const front = outputSpectra[side].pointer;
    const surround = outputSpectra[SURROUNDS + side].pointer;
    const toSurround = 1 / this.track.format.surroundGain;
    kernels.copySamples(inputSpectra[side].pointer, signal, 2 * bins);
    kernels.addScaled(outputSpectra[CENTRE].pointer, signal, 2 * bins, -Math.SQRT1_2);
    kernels.bandCrossPower(
      signal,
      signal,
      bins,
      this.edges.byteOffset,
      this.bandCount,
      this.sidePowers.rows[slot].byteOffset,
    );
    kernels.clearSamples(front, 2 * bins);
    this.addScaled(signal, front, this.gains.rows[2 + side]);
    this.addDecorrelated(side, front);
    kernels.scale(signal, surround, 2 * bins, toSurround);
    kernels.addScaled(front, surround, 2 * bins, -toSurround);
  }

  private addDecorrelated(side: number, target: number): void {
    const { bandCount, bins } = this;
    const present = this.sidePowers.rows[2 * this.newest + side];
    const gains = this.gains.rows[4 + side];
    for (let first = 0, group = side; first < bandCount; first += BANDS_PER_DELAY, group++) {
      const slot = 2 * ((this.newest + DELAY_HOPS - (group % DELAY_HOPS)) % (DELAY_HOPS + 1)) + side;
      const delayed = this.sidePowers.rows[slot];
      const count = Math.min(BANDS_PER_DELAY, bandCount - first);
      for (let band = first; band < first + count; band++) {
        const allowed = DUCKING_RATIO * present[band];
        if (delayed[band] > allowed) gains[band] *= Math.sqrt(allowed / delayed[band]);
      }
      const source = this.sides.rows[slot].byteOffset;
      kernels.addBandScaled(
        source,
        target,
        bins,
        this.edges.byteOffset + 4 * first,
        count,
        gains.byteOffset + 4 * first,
      );
    }
  }

  private addScaled(source: number, target: number, gains: Float32Array): void {
    kernels.addBandScaled(source, target, this.bins, this.edges.byteOffset, this.bandCount, gains.byteOffset);
  }
}
