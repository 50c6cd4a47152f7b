/**
 * Loudness and partial loudness after Moore, Glasberg and Baer (1997), on the stage's bands: ear filter, excitation
 * through auditory filters that broaden with level, and specific loudness in the presence of a masker.
 */
import { hzToErb } from '../../blocks/bands.ts';
import type { Resolution } from './resolution.ts';

/** The listening level is unknown, so a mean square of 1 is taken as this: −20 dBFS plays at 80 dB SPL. */
export const FULL_SCALE_DB_SPL = 100;
/** Auditory filters are tabulated at levels this far apart, from 0 dB SPL. */
const LEVEL_STEP_DB = 5;
const LEVEL_COUNT = 21;
/** The model's constants. `SCALE` includes both ears. */
const SCALE = 2 * 0.047;
const EXPONENT = 0.2;
const OFFSET = 4.72;
const THRESHOLD = 2.31;
const COMPRESSED_OFFSET = OFFSET ** EXPONENT;
const COMPRESSED_THRESHOLD = (THRESHOLD + OFFSET) ** EXPONENT;

export interface EarModel {
  readonly widthsErb: Float64Array;
  /** From a band's mean square to its power in the cochlea, where 1 is 0 dB SPL at 1 kHz. */
  readonly transmission: Float64Array;
  /** The cochlea's gain at low levels, which falls in the bass. */
  readonly gains: Float64Array;
  /** The signal-to-masker ratio at the masked threshold. */
  readonly maskedRatios: Float64Array;
  /** By level, source band and auditory filter. */
  readonly spreading: Float32Array;
}

/** Terhardt's threshold in quiet has three terms. The first is 60 % middle ear and 40 % noise of the inner ear. */
const bassLossDb = (hz: number): number => 3.64 * (hz / 1000) ** -0.8;
const earGainDb = (hz: number): number =>
  -0.6 * bassLossDb(hz) + 6.5 * Math.exp(-0.6 * (hz / 1000 - 3.3) ** 2) - 1e-3 * (hz / 1000) ** 3.6;
const roexSlope = (hz: number): number => (4 * hz) / (24.7 * (1 + 0.00437 * hz));

/** A rounded-exponential filter, whose lower skirt flattens as the level rises. */
function auditoryFilter(centreHz: number, sourceHz: number, levelDb: number): number {
  const flattening = sourceHz < centreHz ? 1 - (0.35 * (levelDb - 51)) / roexSlope(1000) : 1;
  const distance = (roexSlope(centreHz) * flattening * Math.abs(sourceHz - centreHz)) / centreHz;
  return distance > 40 ? 0 : (1 + distance) * Math.exp(-distance);
}

export function designEarModel({ bandsHz, edges, binHz }: Resolution): EarModel {
  const count = bandsHz.length;
  const byBand = (at: (hz: number, band: number) => number): Float64Array => Float64Array.from(bandsHz, at);
  return {
    widthsErb: byBand((_, band) => hzToErb(edges[band + 1] * binHz) - hzToErb(edges[band] * binHz)),
    transmission: byBand((hz) => 10 ** ((FULL_SCALE_DB_SPL + Math.max(-200, earGainDb(hz) - earGainDb(1000))) / 10)),
    gains: byBand((hz) => Math.min(1, 10 ** (-0.04 * (bassLossDb(hz) - bassLossDb(500))))),
    maskedRatios: byBand((hz) => 10 ** ((-3 + 2 * Math.max(0, Math.log2(500 / hz))) / 10)),
    spreading: Float32Array.from({ length: LEVEL_COUNT * count * count }, (_, at) => {
      const source = Math.floor(at / count);
      return auditoryFilter(bandsHz[at % count], bandsHz[source % count], LEVEL_STEP_DB * Math.floor(source / count));
    }),
  };
}

/** Turns the band powers of two sounds that play together into their excitation patterns. */
export function computeExcitation(
  ear: EarModel,
  a: Float64Array,
  b: Float64Array,
  excitedA: Float64Array,
  excitedB: Float64Array,
): void {
  const { transmission, widthsErb, spreading } = ear;
  const count = a.length;
  excitedA.fill(0);
  excitedB.fill(0);
  for (let source = 0; source < count; source++) {
    const powerA = a[source] * transmission[source];
    const powerB = b[source] * transmission[source];
    const levelDb = 10 * Math.log10(1 + (powerA + powerB) / widthsErb[source]);
    const row = (Math.min(LEVEL_COUNT - 1, Math.round(levelDb / LEVEL_STEP_DB)) * count + source) * count;
    for (let filter = 0; filter < count; filter++) {
      excitedA[filter] += powerA * spreading[row + filter];
      excitedB[filter] += powerB * spreading[row + filter];
    }
  }
}

/** The sones in each band of one excitation pattern heard against another. With no masker, that is plain loudness. */
export function partialLoudness(
  ear: EarModel,
  signal: Float64Array,
  masker: Float64Array | null,
  sones: Float64Array,
): void {
  for (let band = 0; band < sones.length; band++) {
    const own = signal[band] * ear.gains[band];
    const other = masker ? masker[band] * ear.gains[band] : 0;
    const threshold = ear.maskedRatios[band] * other + THRESHOLD;
    const together = (own + other + OFFSET) ** EXPONENT;
    const togetherAtThreshold = masker ? (threshold + other + OFFSET) ** EXPONENT : COMPRESSED_THRESHOLD;
    let specific = together - COMPRESSED_OFFSET;
    if (own < threshold) {
      const maskerAlone = (other + OFFSET) ** EXPONENT;
      const fading = (2 * own) / (own + threshold);
      const growth = (together - maskerAlone) / (togetherAtThreshold - maskerAlone);
      specific = fading * Math.sqrt(fading) * (COMPRESSED_THRESHOLD - COMPRESSED_OFFSET) * growth;
    } else if (masker) {
      specific -= (togetherAtThreshold - COMPRESSED_THRESHOLD) * (threshold / own) ** 0.3;
    }
    sones[band] = SCALE * specific * ear.widthsErb[band];
  }
}
