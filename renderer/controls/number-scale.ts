/** How a number is shown, typed, stepped and laid along a control's travel. */
import type { NumberParam, NumberRange } from '../../dsp/core/params.ts';
import { clamp, parseDecimal } from '../../dsp/core/units.ts';

export type NumberScale = NumberRange &
  Pick<NumberParam, 'integer' | 'logScale' | 'nullMeans'> & {
    /** A number typed without a sign is below zero: a forgotten minus must not make a volume loud. */
    readonly impliesMinus?: boolean;
  };

/** Shift divides steps and drags by this. */
export const FINE_DIVISOR = 10;

const isLog = (scale: NumberScale): boolean => Boolean(scale.logScale) && scale.min > 0;
/** An amount with no unit is shown as a percentage. */
const isAmount = (scale: NumberScale): boolean => scale.unit === '' && !scale.integer && scale.step < 1;
const decimalsOf = (step: number): number => (String(step).split('.')[1] ?? '').length;

function tidy(scale: NumberScale, value: number): number {
  return clamp(scale.integer ? Math.round(value) : Number(value.toFixed(6)), scale.min, scale.max) || 0;
}

export function formatNumber(scale: NumberScale, value: number | null): string {
  if (value === null) return scale.nullMeans ?? 'auto';
  if (isAmount(scale)) return `${Number((100 * value).toFixed(1))} %`.replace('-', '−');
  const decimals = decimalsOf(scale.step);
  const rounded = Number(value.toFixed(Math.max(decimals + 1, 2)));
  const digits =
    (scale.impliesMinus && rounded > 0 ? '+' : '') +
    rounded.toFixed(Math.max(decimals, decimalsOf(rounded))).replace('-', '−');
  return scale.unit === '' || scale.unit === '°' ? digits + scale.unit : `${digits} ${scale.unit}`;
}

/** Takes the unit too, `2k` for 2000 and `50%` of a plain amount. Out of range is clamped; `undefined` is no number. */
export function parseNumber(scale: NumberScale, typed: string): number | null | undefined {
  const text = typed.trim().toLowerCase();
  if (scale.nullMeans && (text === '' || text === scale.nullMeans)) return null;
  if (/^[-−](inf|∞)/.test(text)) return scale.nullMeans === 'off' ? null : scale.min;
  const [, digits = '', suffix = ''] = /^([-−–+]?[\d.,]+)\s*(\D*)$/.exec(text) ?? [];
  const factors: Record<string, number> = { '': 1, k: 1000, khz: 1000, [scale.unit.toLowerCase()]: 1 };
  if (scale.unit === '') factors['%'] = 0.01;
  // A bare 0.5 is the amount as the command line takes it. A bare 50 is a percentage, as shown.
  if (isAmount(scale) && Math.abs(parseDecimal(digits)) > scale.max) factors[''] = 0.01;
  if (scale.unit === 's') factors.ms = 0.001;
  if (scale.unit.startsWith('dB')) factors.db = 1;
  const value =
    parseDecimal(scale.impliesMinus ? digits.replace(/^(?=[\d.,])/, '-') : digits) * (factors[suffix] ?? Number.NaN);
  return Number.isFinite(value) ? tidy(scale, value) : undefined;
}

/** From 0 to 1. `off` lies at the bottom, and `auto` in the middle. */
export function toTravel(scale: NumberScale, value: number | null): number {
  if (value === null) return scale.nullMeans === 'off' ? 0 : 0.5;
  const { min, max } = scale;
  return clamp(isLog(scale) ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min), 0, 1);
}

export function fromTravel(scale: NumberScale, travel: number, isFine: boolean): number | null {
  if (travel <= 0) return scale.nullMeans === 'off' ? null : scale.min;
  if (travel >= 1) return scale.max;
  const { min, max } = scale;
  const value = isLog(scale) ? min * (max / min) ** travel : min + (max - min) * travel;
  const step = isFine ? scale.step / FINE_DIVISOR : scale.step;
  return tidy(scale, Math.round(value / step) * step);
}

function stepBy(scale: NumberScale, value: number | null, steps: number): number | null {
  if (scale.nullMeans === 'off' && steps < 0 && (value === null || value <= scale.min)) return null;
  if (value === null) return scale.nullMeans === 'off' ? scale.min : fromTravel(scale, 0.5, false);
  const change = steps * scale.step;
  return tidy(scale, value + (scale.integer && Math.abs(change) < 1 ? Math.sign(change) : change));
}

const STEPS_BY_KEY: Readonly<Record<string, number>> = {
  ArrowUp: 1,
  ArrowRight: 1,
  ArrowDown: -1,
  ArrowLeft: -1,
  PageUp: 10,
  PageDown: -10,
};

/** `undefined` for a key that does not step. */
export function stepForKey(
  scale: NumberScale,
  value: number | null,
  { key, shiftKey }: { key: string; shiftKey: boolean },
): number | null | undefined {
  return key in STEPS_BY_KEY ? stepBy(scale, value, STEPS_BY_KEY[key] / (shiftKey ? FINE_DIVISOR : 1)) : undefined;
}
