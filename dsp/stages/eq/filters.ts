/** One `Filter:` line of Equalizer APO or REW, as a second-order section. */
import { type Biquad, type BiquadType, designBiquad } from '../../blocks/biquad-design.ts';
import { parseDecimal } from '../../core/units.ts';
import { parseFrequency } from './text.ts';

/** Its message ends the sentence "… was not used, because". */
export class UnreadLineError extends Error {}

type FilterType = BiquadType | 'lowPass1' | 'highPass1' | 'linkwitz';

/** By name in capitals, without spaces or hyphens. */
const TYPES = new Map<string, FilterType>(
  (
    [
      ['peak', 'PK PEQ MODAL'],
      ['lowPass', 'LP LPQ'],
      ['highPass', 'HP HPQ'],
      ['lowPass1', 'LP1'],
      ['highPass1', 'HP1'],
      ['bandPass', 'BP'],
      ['notch', 'NO NOTCH NOTCHQ'],
      ['allPass', 'AP ALLPASS'],
      ['lowShelf', 'LS LSC LSQ'],
      ['highShelf', 'HS HSC HSQ'],
      ['linkwitz', 'LT'],
    ] as const
  ).flatMap(([type, names]) => names.split(' ').map((name) => [name, type] as const)),
);

/** What Equalizer APO takes, to match REW, where a line gives no width. */
const PLAIN_SHELF_SLOPE = 0.9;
const PLAIN_NOTCH_Q = 30;
const MAX_GAIN_DB = 120;

const FIELD_NAMES = /(?<![a-z])(Fc|Gain|Qp|Q|BW ?Oct|BW\/60|Fp|T60 target)(?![a-z]) ?[:=]? ?/i;

type Fields = ReadonlyMap<string, string>;

function fieldsOf(text: string): Fields {
  const parts = text.split(FIELD_NAMES);
  const fields = new Map<string, string>();
  for (let at = 1; at < parts.length; at += 2) {
    const name = parts[at].toLowerCase().replace(' ', '');
    if (fields.has(name)) throw new UnreadLineError(`it gives ${parts[at]} twice`);
    fields.set(name, parts[at + 1].trim());
  }
  return fields;
}

export function checkRange(name: string, value: number, low: number, high: number): number {
  if (value >= low && value <= high) return value;
  throw new UnreadLineError(`its ${name} is missing, or not a number from ${low} to ${high}`);
}

export const readLevelDb = (name: string, text = ''): number =>
  checkRange(name, parseDecimal(text.replace(/dB$/i, '')), -MAX_GAIN_DB, MAX_GAIN_DB);

const readWidth = (name: string, text = ''): number => checkRange(name, parseDecimal(text), 0.001, 1000);

function readHz(name: string, text: string, threeDecimals: boolean): number {
  const [, number, kilo] = /^(.*?) ?(?:(k)? ?H ?z)?$/i.exec(text) ?? [];
  return checkRange(name, kilo ? 1000 * parseDecimal(number) : parseFrequency(number, threeDecimals), 0.1, 192_000);
}

function checkBelowNyquist(frequencyHz: number, sampleRate: number): number {
  if (frequencyHz < sampleRate / 2) return frequencyHz;
  throw new UnreadLineError(`${Math.round(frequencyHz)} Hz is not below half the sample rate of ${sampleRate} Hz`);
}

function readQ(type: BiquadType, fields: Fields, omega: number): number {
  const octaves = fields.get('bwoct');
  const sixtieths = fields.get('bw/60');
  if (octaves !== undefined) {
    return 1 / (2 * Math.sinh((Math.LN2 / 2) * readWidth('BW Oct', octaves) * (omega / Math.sin(omega))));
  }
  if (sixtieths !== undefined) return 60 / (Math.SQRT2 * readWidth('BW/60', sixtieths));
  if (fields.has('q') || type === 'peak' || type === 'allPass') return readWidth('Q', fields.get('q'));
  return type === 'notch' ? PLAIN_NOTCH_Q : Math.SQRT1_2;
}

interface Shelf {
  readonly type: 'lowShelf' | 'highShelf';
  readonly frequencyHz: number;
  /** The steepness that the type's name gives, with 1 for 12 dB an octave. */
  readonly slope: number | null;
  /** The frequency is where the slope begins, and not its middle. */
  readonly isCorner: boolean;
}

function designShelf({ type, frequencyHz, slope, isCorner }: Shelf, fields: Fields, sampleRate: number): Biquad {
  const gainDb = readLevelDb('Gain', fields.get('gain'));
  const shift = isCorner && slope ? 10 ** (Math.abs(gainDb) / 80 / slope) : 1;
  const middleHz = checkBelowNyquist(type === 'lowShelf' ? frequencyHz * shift : frequencyHz / shift, sampleRate);
  const a = 10 ** (gainDb / 40);
  const hasWidth = slope === null && ['q', 'bwoct', 'bw/60'].some((name) => fields.has(name));
  const q = hasWidth
    ? readQ(type, fields, (2 * Math.PI * middleHz) / sampleRate)
    : ((a + 1 / a) * (1 / (slope ?? PLAIN_SHELF_SLOPE) - 1) + 2) ** -0.5;
  return designBiquad(type, sampleRate, middleHz, q, gainDb);
}

function normalised([b0, b1, b2 = 0]: readonly number[], [a0, a1, a2 = 0]: readonly number[]): Biquad {
  return { b0: b0 / a0, b1: b1 / a0, b2: b2 / a0, a1: a1 / a0, a2: a2 / a0 };
}

/** The bilinear transform of s² + s·ω/Q + ω², with ω prewarped. */
function resonance(frequencyHz: number, q: number, sampleRate: number): number[] {
  const k = Math.tan((Math.PI * checkBelowNyquist(frequencyHz, sampleRate)) / sampleRate);
  return [1 + k / q + k * k, 2 * (k * k - 1), 1 - k / q + k * k];
}

function readCoefficients(text: string): Biquad {
  const [, order, list] = /^IIR Order ([12]) Coefficients (.*)$/i.exec(text) ?? [];
  const numbers = list?.split(' ').map(parseDecimal) ?? [];
  const count = Number(order) + 1;
  if (numbers.length !== 2 * count) throw new UnreadLineError('an IIR filter needs order 1 or 2, and 4 or 6 numbers');
  return normalised(numbers.slice(0, count), numbers.slice(count));
}

function designSection(text: string, sampleRate: number, threeDecimals: boolean): Biquad {
  if (/^IIR\b/i.test(text)) return readCoefficients(text);
  const [typeText] = text.split(/\bFc(?![a-z])/i, 1);
  const [, name = typeText, slopeDb] = /^(.*?) ?(?:([\d.,]+) ?dB)? ?$/i.exec(typeText) ?? [];
  const key = name.toUpperCase().replace(/[ -]/g, '');
  const type = TYPES.get(key);
  if (typeText === text) throw new UnreadLineError('it has no Fc');
  if (!type) throw new UnreadLineError('its filter type is not one of PK, LS, HS, LSC, HSC, LP, HP, BP, NO or AP');
  const fields = fieldsOf(text.slice(typeText.length));
  const frequencyHz = readHz('Fc', fields.get('fc') ?? '', threeDecimals);
  if (type === 'lowShelf' || type === 'highShelf') {
    const slope = slopeDb === undefined ? null : readWidth('slope', slopeDb) / 12;
    return designShelf({ type, frequencyHz, slope, isCorner: !key.endsWith('C') }, fields, sampleRate);
  }
  if (slopeDb !== undefined) throw new UnreadLineError('only a shelf takes a slope');
  const omega = (2 * Math.PI * checkBelowNyquist(frequencyHz, sampleRate)) / sampleRate;
  if (type === 'linkwitz') {
    const poleHz = readHz('Fp', fields.get('fp') ?? '', threeDecimals);
    const zeros = resonance(frequencyHz, readWidth('Q', fields.get('q')), sampleRate);
    return normalised(zeros, resonance(poleHz, readWidth('Qp', fields.get('qp')), sampleRate));
  }
  if (type === 'lowPass1' || type === 'highPass1') {
    const k = Math.tan(omega / 2);
    return normalised(type === 'lowPass1' ? [k, k] : [1, -1], [k + 1, k - 1]);
  }
  const gainDb = type === 'peak' ? readLevelDb('Gain', fields.get('gain')) : 0;
  return designBiquad(type, sampleRate, frequencyHz, readQ(type, fields, omega), gainDb);
}

/** `text` is what follows `ON`. */
export function readFilter(text: string, sampleRate: number, threeDecimals: boolean): Biquad {
  const section = designSection(text, sampleRate, threeDecimals);
  const { a1, a2 } = section;
  if (Object.values(section).every(Number.isFinite) && Math.abs(a2) < 1 && Math.abs(a1) < 1 + a2) return section;
  throw new UnreadLineError('its numbers do not make a stable filter');
}
