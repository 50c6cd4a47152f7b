import { bandCentresHz, erbBandEdges } from '../../blocks/bands.ts';
import { usualStftShape } from '../../blocks/stft.ts';

/** The power given to an empty bin, so that no ratio is 0/0 and no average turns denormal. */
export const MIN_POWER = 1e-18;
/** The weights are updated at every hop; the detectors and the loudness model run on every second one. */
export const HOPS_PER_STEP = 2;

/** The time and frequency resolution that all parts of the stage share. */
export interface Resolution {
  readonly paddedBins: number;
  readonly binHz: number;
  readonly hopS: number;
  readonly stepS: number;
  /** Turns |bin|² into a power whose sum over the bins is the signal's mean square. */
  readonly powerScale: number;
  readonly edges: readonly number[];
  readonly bandsHz: readonly number[];
}

export function resolutionAt(sampleRate: number): Resolution {
  const { size, hopFrames } = usualStftShape(sampleRate);
  const edges = erbBandEdges(size, sampleRate);
  return {
    paddedBins: size / 2 + 4,
    binHz: sampleRate / size,
    hopS: hopFrames / sampleRate,
    stepS: (HOPS_PER_STEP * hopFrames) / sampleRate,
    powerScale: 4 / size ** 2,
    edges,
    bandsHz: bandCentresHz(edges, size, sampleRate),
  };
}
