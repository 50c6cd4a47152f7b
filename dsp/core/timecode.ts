/** SMPTE timecode: frames counted from midnight, and their labels. */

export interface TimecodeRate {
  /** Frames a second, as a fraction: 30000/1001 for 29.97. */
  readonly numerator: number;
  readonly denominator: number;
  /** Labels are skipped at each minute but every tenth, so that they keep up with the clock. */
  readonly isDropFrame: boolean;
}

const WHOLE_RATES = [24, 25, 30, 48, 50, 60, 100, 120];

export const nominalRate = ({ numerator, denominator }: TimecodeRate): number => Math.round(numerator / denominator);
const skippedLabels = (rate: TimecodeRate): number => (rate.isDropFrame ? nominalRate(rate) / 15 : 0);

/** The standard rate that a rounded one such as 23.98 stands for. Only 29.97 and its multiples drop frames. */
export function timecodeRateNear(framesPerS: number, isDropFrame: boolean): TimecodeRate | null {
  const whole = Math.round(framesPerS);
  if (!WHOLE_RATES.includes(whole)) return null;
  const isNear = (rate: number): boolean => Math.abs(framesPerS - rate) < 0.008;
  const drops = isDropFrame && whole % 30 === 0;
  if (isNear(whole)) return { numerator: whole, denominator: 1, isDropFrame: drops };
  return isNear(whole / 1.001) ? { numerator: 1000 * whole, denominator: 1001, isDropFrame: drops } : null;
}

export const framesPerDay = (rate: TimecodeRate): number => 144 * (600 * nominalRate(rate) - 9 * skippedLabels(rate));

/** A label is a timecode as one number, counted as if none were skipped. A skipped label gives the next frame. */
export function framesOfLabel(label: number, rate: TimecodeRate): number {
  const [perMinute, skipped] = [60 * nominalRate(rate), skippedLabels(rate)];
  const minutes = Math.floor(label / perMinute);
  const usedLabel = minutes % 10 === 0 ? label : Math.max(label, minutes * perMinute + skipped);
  return usedLabel - skipped * (minutes - Math.floor(minutes / 10));
}

export function labelOfFrames(frame: number, rate: TimecodeRate): number {
  const [nominal, skipped] = [nominalRate(rate), skippedLabels(rate)];
  const tenMinutes = 600 * nominal - 9 * skipped;
  const tens = Math.floor(frame / tenMinutes);
  const laterMinutes = Math.max(0, Math.floor((frame - tens * tenMinutes - skipped) / (60 * nominal - skipped)));
  return frame + skipped * (9 * tens + laterMinutes);
}

/** `01:00:00:00`, or with a semicolon or dot before the frames. `null` for anything else. */
export function framesOfTimecode(text: string, rate: TimecodeRate): number | null {
  const parts = /^(\d{1,2})[:;.]([0-5]\d)[:;.]([0-5]\d)[:;.](\d{2,3})$/.exec(text.trim());
  if (!parts) return null;
  const [hours, minutes, seconds, frames] = parts.slice(1).map(Number);
  return framesOfLabel((3600 * hours + 60 * minutes + seconds) * nominalRate(rate) + frames, rate);
}

export function timecodeOfFrames(frame: number, rate: TimecodeRate): string {
  const [nominal, day] = [nominalRate(rate), framesPerDay(rate)];
  const label = labelOfFrames(((frame % day) + day) % day, rate);
  const seconds = Math.floor(label / nominal);
  const [hh, mm, ss, ff] = [seconds / 3600, (seconds / 60) % 60, seconds % 60, label % nominal].map((part) =>
    String(Math.floor(part)).padStart(2, '0'),
  );
  return `${hh}:${mm}:${ss}${rate.isDropFrame ? ';' : ':'}${ff}`;
}

/** The frame that is showing at this time since midnight. A start time that was rounded to a sample still counts. */
export function frameAtTime(timeS: number, { numerator, denominator }: TimecodeRate): number {
  return Math.floor((timeS * numerator) / denominator + 0.005);
}
