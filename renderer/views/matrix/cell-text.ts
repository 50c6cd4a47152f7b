/** A matrix cell as text. In dB the sign is the level's, so inverted polarity has a mark of its own. */
import { clamp, dbToGain, gainToDb, parseDecimal } from '../../../dsp/core/units.ts';

export type GainUnit = 'dB' | 'linear';

export const POLARITY_MARK = 'ø';
/** Nudging down from here turns a cell off. */
const QUIETEST_DB = -60;

/** A cell's text before it is known which unit a bare number has. */
export interface CellText {
  readonly value: number;
  /** The unit that the text itself names or implies. */
  readonly unit: GainUnit | null;
  readonly isInverted: boolean;
}

const OFF = /^(|[-−–—·]|off|mute|[-−–]\s*(inf|infinity|∞|oo)(\s*db)?)$/;
const POLARITY = /[ø⌀φ∅~]|\(?inv(erted)?\)?|(?<=[\d\sb])i$/;

/** `null` for text that is no gain. */
export function readCell(text: string): CellText | null {
  const lower = text.trim().toLowerCase();
  const bare = lower.replace(POLARITY, '').trim();
  const isInverted = bare !== lower;
  if (OFF.test(bare)) return { value: -Infinity, unit: /inf|∞|oo/.test(bare) ? 'dB' : null, isInverted: false };
  const digits = bare.replace(/^[x×*]|(db|[x×])$/, '');
  const value = parseDecimal(digits);
  if (!Number.isFinite(value)) return null;
  if (digits !== bare) return { value, unit: bare.endsWith('db') ? 'dB' : 'linear', isInverted };
  return { value, unit: isInverted ? 'dB' : null, isInverted };
}

export function gainOf(cell: CellText, usualUnit: GainUnit): number {
  if (cell.value === -Infinity) return 0;
  const gain = (cell.unit ?? usualUnit) === 'dB' ? dbToGain(cell.value) : cell.value;
  return cell.isInverted ? -gain : gain;
}

/** With enough digits to be typed back or pasted into a spreadsheet. */
export function exactText(gain: number, unit: GainUnit): string {
  if (unit === 'linear') return String(Number(gain.toFixed(6)));
  if (gain === 0) return '-inf';
  return `${Number(gainToDb(gain).toFixed(2))}${gain < 0 ? ` ${POLARITY_MARK}` : ''}`;
}

/** The gain so many dB louder, with the same polarity. An off cell comes in quietly. */
export function nudged(gain: number, stepDb: number, maxGain: number): number {
  if (gain === 0 && stepDb <= 0) return 0;
  const levelDb = Math.round(10 * (gain === 0 ? QUIETEST_DB + stepDb : gainToDb(gain) + stepDb)) / 10;
  if (levelDb < QUIETEST_DB && stepDb < 0) return 0;
  return (gain < 0 ? -1 : 1) * Math.min(maxGain, dbToGain(levelDb));
}

/** The peak of a row's output when every input is at full scale with the worst signs. */
export function worstCaseDb(row: readonly number[]): number {
  return gainToDb(row.reduce((sum, gain) => sum + Math.abs(gain), 0));
}

/** How strongly a gain is shaded, from 0 at −36 dB to 1 at 0 dB. */
export function shadeOf(gain: number): number {
  return clamp(1 + gainToDb(gain) / 36, 0, 1) ** 2;
}
