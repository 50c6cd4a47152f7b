/** Bytes to lines, and words to numbers, as editors and locales really write them. */
import { parseDecimal } from '../../core/units.ts';

/** No filter frequency is higher, so `105.000` has three decimals and no thousands. */
const HIGHEST_GROUPED_HZ = 24_000;
const GROUPED = /^([1-9]\d{0,2})[.,](\d{3})$/;

function encodingOf(bytes: Uint8Array): string {
  // Without a byte-order mark, UTF-16 shows as a zero in every other byte.
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0)) return 'utf-16be';
  return 'utf-8';
}

function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: encoding === 'utf-8' }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** The file's lines, trimmed, with plain spaces and minus signs. */
export function linesOf(bytes: Uint8Array): string[] {
  return decode(bytes)
    .split(/\r\n|[\r\n\u0085\u2028]/)
    .map((line) =>
      line
        .replace(/[\u00ad\u200b-\u200f\u2060\ufeff]/g, '')
        .replace(/[\s\p{Cc}]+/gu, ' ')
        .replace(/[−–]/g, '-')
        .trim(),
    );
}

/** Whether these frequencies, taken together, are written with three decimals. */
export function hasThreeDecimals(frequencies: readonly string[]): boolean {
  return frequencies.some((text) => GROUPED.test(text) && Number(text.replace(/[.,]/, '')) > HIGHEST_GROUPED_HZ);
}

/** REW groups thousands by the locale: `1.000`, `1,000`, `1 000` and `1.000,0` are all a kilohertz. */
export function parseFrequency(text: string, threeDecimals: boolean): number {
  const plain = text.replace(/(?<=\d)[ '’](?=\d{3}\b)/g, '');
  const isGrouped = /^\d{1,3}(\.\d{3},|,\d{3}\.)\d*$/.test(plain) || (GROUPED.test(plain) && !threeDecimals);
  return parseDecimal(isGrouped ? plain.replace(/[.,]/, '') : plain);
}
