/** The numbers, times and flags of ADM's XML. */
import { dbToGain } from '../../../dsp/core/units.ts';
import { ADM_LIMITS, AdmFault, quoted } from './limits.ts';
import { attributeOf } from './xml-reader.ts';

export interface XmlNode {
  readonly name: string;
  readonly attributes: string;
  text: string;
}

const LARGEST_NUMBER = 1e9;
const ZERO = 0x30;
const TIME = /^\s*\d{1,4}:\d{1,2}:\d{1,2}(?:\.\d{1,24}(?:S0*[1-9]\d{0,9})?)?\s*$/;

export function numberOf(text: string, what: string): number {
  const value = Number(text);
  if (!(Math.abs(value) <= LARGEST_NUMBER) || (value === 0 && text.trim() === '')) {
    throw new AdmFault(`${what} is ${quoted(text)}, which is not a usable number`);
  }
  return value;
}

export function numberAttribute({ attributes }: XmlNode, name: string): number | undefined {
  const text = attributeOf(attributes, name);
  return text === undefined ? undefined : numberOf(text, name);
}

export const isSet = ({ text }: XmlNode): boolean => text === '1' || /^\s*(1|true)\s*$/.test(text);

/** `hh:mm:ss.fffff`, or with a count of samples and their rate for the fraction: `hh:mm:ss.12000S48000`. */
export function timeAttribute({ attributes }: XmlNode, name: string): number | undefined {
  const text = attributeOf(attributes, name);
  if (text === undefined) return undefined;
  if (!TIME.test(text)) throw new AdmFault(`${name} is ${quoted(text)}, which is not a time such as 00:01:02.50000`);
  // A long master has millions of times, so their digits are read in place.
  let seconds = 0;
  let field = 0;
  let fraction = 0;
  let perSecond = 1;
  let mark = ':';
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) {
      if (text[at] === ':') [seconds, field] = [60 * (seconds + field), 0];
      if (text[at] === 'S') perSecond = 0;
      if (text[at] === '.' || text[at] === 'S') mark = text[at];
    } else if (mark === ':') field = 10 * field + digit;
    else if (mark === 'S') perSecond = 10 * perSecond + digit;
    else {
      fraction = 10 * fraction + digit;
      perSecond *= 10;
    }
  }
  return seconds + field + fraction / perSecond;
}

export function checkGain(gain: number): number {
  if (Math.abs(gain) <= dbToGain(ADM_LIMITS.gainDb)) return gain;
  throw new AdmFault(`it has a gain of over +${ADM_LIMITS.gainDb} dB, which is the limit`);
}

export function gainOf({ text, attributes }: XmlNode): number {
  if (attributeOf(attributes, 'gainUnit') !== 'dB') return checkGain(numberOf(text, 'gain'));
  return /^\s*-inf/i.test(text) ? 0 : checkGain(dbToGain(numberOf(text, 'gain')));
}

/** IDs are hexadecimal, in either case. */
export const idOf = (text: string): string => text.trim().toUpperCase();
