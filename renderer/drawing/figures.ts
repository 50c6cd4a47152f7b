/** Measured numbers as text. */

/** With a true minus sign, and a dash for what was not measured. */
export function figure(value: number | null, decimals = 1): string {
  if (value === null || Number.isNaN(value)) return '–';
  if (value === -Infinity) return '−∞';
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) > 0 ? `−${digits}` : digits;
}

/** With a plus sign too. */
export function signed(value: number | null, decimals = 1): string {
  const text = figure(value, decimals);
  return Number(text) > 0 ? `+${text}` : text;
}

export function percent(share: number): string {
  return `${Math.round(100 * share)} %`;
}
