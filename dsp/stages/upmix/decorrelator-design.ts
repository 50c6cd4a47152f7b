/** All-pass decorrelators that work on STFT frames: whole hops of delay for runs of bins, and a phase for each bin. */
import { Random } from '../../blocks/random.ts';
import type { StftShape } from '../../blocks/stft.ts';

export interface DecorrelatorDesign {
  /** The filter's real parts, then its imaginary parts, as in a `Spectrum`. */
  readonly filter: Float32Array;
  /** Three numbers for each run of bins: first bin, end bin, hops of delay. */
  readonly runs: readonly number[];
}

/** Which of a pair's decorrelators this is. Those with the same `feed` must differ most. */
export interface DecorrelatorPlace {
  readonly feed: number;
  readonly rank: number;
  readonly rankCount: number;
  /** The matrix sums several of them in each speaker, so they have to differ in the bass too. */
  readonly isMixed: boolean;
}

const CHIRP_FROM_HZ = 2500;
/** A flip is a little too wide for the third octaves below this, and would colour them. */
const LOWEST_FLIP_HZ = 500;
const FLIP_HALF_WIDTH_HZ = 20;
/** Flips alone leave two signals of one feed alike within a band, so each comes this much after the one before… */
const RANK_DELAY_S = 0.008;
/** …but not in the bass, where a delay would comb. */
const LOWEST_DELAYED_HZ = 300;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** A group delay in seconds at each frequency, and a phase to add to what that gives. */
interface Response {
  delayS(frequencyHz: number): number;
  phase(frequencyHz: number): number;
}

/** Plain delays from 1 to 20 ms, evenly apart for each feed. */
function plainDelay({ feed, rank, rankCount }: DecorrelatorPlace): Response {
  const delayS = 0.02 - (0.019 * (rank + feed / 4)) / rankCount;
  return { delayS: () => delayS, phase: () => 0 };
}

/** ±90° with flips at log-spaced frequencies, then a chirp. Each flip turns the same way, which keeps it causal. */
function phaseAndChirp({ feed, rank, isMixed }: DecorrelatorPlace): Response {
  const serial = 3 * rank + feed;
  const random = new Random(serial + 1);
  const flipOctaves = 0.4 + 0.3 * ((serial * GOLDEN) % 1);
  const firstFlipHz = LOWEST_FLIP_HZ * 2 ** (flipOctaves * ((serial * Math.SQRT2) % 1));
  const flipsHz = Array.from({ length: 12 }, (_, flip) => firstFlipHz * 2 ** (flip * flipOctaves)).filter(
    (hz) => hz < CHIRP_FROM_HZ,
  );
  const flipsBelow = (hz: number): number => {
    let count = 0;
    for (let flip = 0; flip < flipsHz.length; flip++) {
      const position = (hz - flipsHz[flip]) / FLIP_HALF_WIDTH_HZ;
      if (position <= -1) break;
      count += position >= 1 ? 1 : (1 + Math.sin((Math.PI / 2) * position)) / 2;
    }
    return count;
  };
  const laterS = RANK_DELAY_S * (feed === 2 ? rank + 0.5 : rank);
  const wobble = 2 * Math.PI * random.uniform();
  return {
    delayS: (hz: number): number => {
      if (hz < CHIRP_FROM_HZ) return hz < LOWEST_DELAYED_HZ && !isMixed ? 0 : laterS;
      const octaves = Math.min(3, Math.log2(hz / CHIRP_FROM_HZ));
      // The wobble is the patent's phase noise.
      return laterS + 0.014 - 0.002 * feed - 0.002 * octaves + 0.0005 * Math.sin(wobble + 9 * octaves);
    },
    phase: (hz: number): number => ((rank + (feed >> 1)) % 2 ? 1 : -1) * (Math.PI / 2) - Math.PI * flipsBelow(hz),
  };
}

/** What is left of a signal that moves by this share of a frame between two √Hann windows. */
function windowOverlap(share: number): number {
  return (1 - share) * Math.cos(Math.PI * share) + Math.sin(Math.PI * share) / Math.PI;
}

export function designDecorrelator(
  kind: 'phase' | 'delay',
  place: DecorrelatorPlace,
  { size, hopFrames }: StftShape,
  sampleRate: number,
): DecorrelatorDesign {
  const response = kind === 'delay' ? plainDelay(place) : phaseAndChirp(place);
  const paddedBins = size / 2 + 4;
  const binHz = sampleRate / size;
  const filter = new Float32Array(2 * paddedBins);
  const runs: number[] = [];
  let delayPhase = 0;
  for (let bin = 0; bin < paddedBins; bin++) {
    if (bin % 4 === 0) {
      const hops = Math.round((response.delayS((bin + 1.5) * binHz) * sampleRate) / hopFrames);
      if (runs.at(-1) === hops) runs[runs.length - 2] += 4;
      else runs.push(bin, bin + 4, hops);
    }
    const hopsS = (runs[runs.length - 1] * hopFrames) / sampleRate;
    const delayS = response.delayS(bin * binHz);
    // The older frame supplies the whole hops, so their phase is taken out again.
    const phase = response.phase(bin * binHz) + delayPhase + 2 * Math.PI * bin * binHz * hopsS;
    const gain = bin === 0 ? 0 : 1 / windowOverlap(Math.min(0.25, Math.abs(delayS - hopsS) * binHz));
    filter[bin] = gain * Math.cos(phase);
    filter[paddedBins + bin] = gain * Math.sin(phase);
    delayPhase -= 2 * Math.PI * binHz * delayS;
  }
  return { filter, runs };
}
