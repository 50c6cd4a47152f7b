/** Random stereo mixes whose parts are known. Each is a loop, so one long FFT does all its filtering. */
import { Random } from '../../dsp/blocks/random.ts';
import { dbToGain } from '../../dsp/core/units.ts';
import { Arena } from '../../dsp/kernels/arena.ts';
import { Fft } from '../../dsp/kernels/fft.ts';
import { RATE, type Recordings } from './recordings.ts';
import { between, pick, randomSource, SCENE_FRAMES, type SourceKind } from './sources.ts';

export interface Scene {
  readonly dry: readonly Float32Array[];
  readonly ambience: readonly Float32Array[];
  /** The dry sound that both channels share, at its level in each. */
  readonly centre: Float32Array;
}

/** Real parts, then imaginary parts. */
type Bins = Float32Array;

const arena = new Arena();
const fft = new Fft(arena, SCENE_FRAMES);
const BINS = fft.paddedBinCount;
const samples = arena.floats(SCENE_FRAMES);
const spectrum = fft.createSpectrum(arena);
const spectrumBins = new Float32Array(spectrum.re.buffer, spectrum.pointer, 2 * BINS);
const emptyBins = (): Bins => new Float32Array(2 * BINS);

function toBins(signal: Float32Array): Bins {
  samples.set(signal);
  fft.forward(samples.byteOffset, spectrum);
  return spectrumBins.slice();
}

function toSamples(bins: Bins): Float32Array {
  spectrumBins.set(bins);
  fft.inverse(spectrum, samples.byteOffset);
  return samples.slice();
}

function add(target: Bins, source: Bins, gain: number, filter?: Bins): void {
  for (let re = 0, im = BINS; re < BINS; re++, im++) {
    const filterRe = filter ? gain * filter[re] : gain;
    const filterIm = filter ? gain * filter[im] : 0;
    target[re] += source[re] * filterRe - source[im] * filterIm;
    target[im] += source[re] * filterIm + source[im] * filterRe;
  }
}

/** Applies gains that are evenly spaced in log frequency from 50 Hz up, and sets the total energy to 1. */
function equalise(bins: Bins, gainsDb: readonly number[]): Bins {
  let energy = 1e-30;
  for (let bin = 0, gain = 1; bin < BINS; bin++) {
    if (bin % 16 === 0) {
      const place = (Math.log2(Math.max(1, (bin * RATE) / SCENE_FRAMES / 50)) / 9) * (gainsDb.length - 1);
      const below = Math.floor(place);
      gain = dbToGain(gainsDb[below] + (place - below) * (gainsDb[below + 1] - gainsDb[below]));
    }
    bins[bin] *= gain;
    bins[BINS + bin] *= gain;
    energy += bins[bin] ** 2 + bins[BINS + bin] ** 2;
  }
  const scaled = emptyBins();
  add(scaled, bins, energy ** -0.5);
  return scaled;
}

function randomColourDb(random: Random, kind: SourceKind): number[] {
  const tiltDb = kind === 'noise' ? between(random, -45, 5) : between(random, -5, 10);
  return Array.from({ length: 6 }, (_, point) => (tiltDb * point) / 5 + 3.5 * random.gaussian());
}

function reverbResponse(seed: number, decayS: number): Bins {
  const random = new Random(seed);
  const response = new Float32Array(SCENE_FRAMES);
  const first = Math.round(RATE * between(random, 0.003, 0.03));
  const scale = Math.sqrt(Math.log(1e6) / (decayS * RATE));
  for (let n = first; n < decayS * RATE * 0.8; n++)
    response[n] = scale * random.gaussian() * 1e-3 ** ((n - first) / RATE / decayS);
  return toBins(response);
}

const ROOMS = [0.3, 0.5, 0.8, 1, 1.2, 1.5, 2, 2.8].map((decayS, room) =>
  [0, 1, 2].map((side) => reverbResponse(1 + 3 * room + side, decayS)),
);

/** The delay's response, and the in-phase part of a source that has it in one channel: what belongs in the centre. */
function delayFilters(delayS: number): { delay: Bins; shared: Bins } {
  const [delay, shared] = [emptyBins(), emptyBins()];
  for (let bin = 0; bin < BINS; bin++) {
    const phase = (-2 * Math.PI * delayS * bin * RATE) / SCENE_FRAMES;
    delay[bin] = Math.cos(phase);
    delay[BINS + bin] = Math.sin(phase);
    shared[bin] = (Math.max(0, delay[bin]) * (1 + delay[bin])) / 2;
    shared[BINS + bin] = (Math.max(0, delay[bin]) * delay[BINS + bin]) / 2;
  }
  return { delay, shared };
}

const ANY_KIND: readonly SourceKind[] = ['speech', 'melody', 'drums', 'band', 'noise'];
const LEAD_KINDS: readonly SourceKind[] = ['speech', 'speech', 'speech', 'speech', 'melody', 'melody', 'drums', 'band'];
const SIDE_KINDS: readonly SourceKind[] = ['speech', 'melody', 'melody', 'melody', 'drums', 'drums', 'band', 'band'];
/** How many scenes in twenty have each style. */
const STYLE_COUNTS = { threeSources: 9, freePans: 5, oneSource: 1, spacedPair: 2, noise: 2, noDirectSound: 1 };
const STYLES = Object.entries(STYLE_COUNTS).flatMap(([style, count]) => Array<string>(count).fill(style));

/** 1 is hard left and −1 hard right. */
function randomPans(random: Random, style: string): number[] {
  const anywhere = (): number => pick(random, [0, 0, 0, 1, -1, ...[1, 2, 3, 4].map(() => between(random, -1, 1))]);
  if (style === 'threeSources') return [0, 1, -1];
  if (style === 'freePans') return [0, ...Array.from({ length: pick(random, [1, 2, 2, 3, 4]) }, anywhere)];
  if (style === 'spacedPair') return Array.from({ length: pick(random, [1, 1, 1, 2]) }, () => anywhere() / 3);
  return style === 'noise' ? [] : [anywhere()];
}

export function randomScene(index: number, recordings: Recordings): Scene {
  const random = new Random(1000 + index);
  const chance = (probability: number): boolean => random.uniform() < probability;
  const style = STYLES[index % STYLES.length];
  const dry = [emptyBins(), emptyBins()];
  const ambience = [emptyBins(), emptyBins()];
  const [centre, send] = [emptyBins(), emptyBins()];
  const pans = randomPans(random, style);
  for (const pan of pans) {
    const loneKinds = [...ANY_KIND, 'noise', 'noise'] as const;
    const kind = pick(random, pans.length === 1 ? loneKinds : pan === 0 ? LEAD_KINDS : SIDE_KINDS);
    const source = equalise(toBins(randomSource(random, kind, recordings)), randomColourDb(random, kind));
    const level = dbToGain(random.gaussian() * (style === 'threeSources' ? 2.5 : 4));
    const gains = [1 + pan, 1 - pan].map((side) => level * Math.sin((side * Math.PI) / 4));
    add(send, source, level * between(random, 0.6, 1.4));
    if (style === 'noDirectSound') {
      // Sound in opposite polarity has no place between the speakers.
      if (chance(0.4)) for (const side of [0, 1]) add(ambience[side], source, side ? 1 : -1);
      continue;
    }
    const late =
      style === 'spacedPair' ? delayFilters(pick(random, [-1.2e-3, 1.2e-3]) * random.uniform() ** 1.5) : null;
    add(dry[0], source, gains[0]);
    add(dry[1], source, gains[1], late?.delay);
    add(centre, source, Math.min(...gains), late?.shared);
  }
  if (style === 'noDirectSound' || chance(style === 'spacedPair' ? 0.3 : 0.55)) {
    const room = pick(random, ROOMS);
    const first = pick(random, [0, 1, 2]);
    const gain = dbToGain(between(random, -20, -6));
    // Stereo synthesisers put their reverberation into the difference signal alone.
    const isSideOnly = chance(0.12);
    add(ambience[0], send, gain, room[first]);
    add(ambience[1], send, isSideOnly ? -gain : gain, room[isSideOnly ? first : (first + 1) % 3]);
  }
  if (style === 'noise' || chance(style === 'oneSource' ? 0.6 : 0.12)) {
    const colourDb = randomColourDb(random, 'noise');
    const gain = dbToGain(between(random, -35, -8));
    const burstFrames = style === 'noise' && chance(0.35) ? RATE * between(random, 0.05, 0.5) : SCENE_FRAMES;
    const bed = pick(random, [0, 0.02, 0.1]);
    for (const side of ambience) {
      const noise = randomSource(random, 'noise', recordings);
      for (let n = 0; n < SCENE_FRAMES; n++) if (n % (SCENE_FRAMES / 3) > burstFrames) noise[n] *= bed;
      add(side, equalise(toBins(noise), colourDb), gain);
    }
  }
  return { dry: dry.map(toSamples), ambience: ambience.map(toSamples), centre: toSamples(centre) };
}
