export const RADIANS_PER_DEGREE = Math.PI / 180;
export const SPEED_OF_SOUND_M_PER_S = 343;

/** `null` is "off". −3.01 dB, as standards print 1/√2, gives exactly that. */
export function dbToGain(db: number | null): number {
  if (db === null) return 0;
  return db === -3.01 ? Math.SQRT1_2 : 10 ** (db / 20);
}

export function gainToDb(gain: number): number {
  return 20 * Math.log10(Math.abs(gain));
}

export function powerToDb(power: number): number {
  return 10 * Math.log10(power);
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** The same direction, above −180° and up to 180°. */
export function wrapDeg(angleDeg: number): number {
  return angleDeg - 360 * Math.ceil((angleDeg - 180) / 360);
}

/** The share of its state that a one-pole average keeps at each step. */
export function retentionPerStep(stepS: number, halfLifeS: number): number {
  return 0.5 ** (stepS / halfLifeS);
}

/** Reads a number as people type it: with a decimal comma or a typographic minus too. NaN for anything else. */
export function parseDecimal(text: string): number {
  const plain = text.trim().replace(/^[−–]/, '-').replace(',', '.');
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
}
