/** One channel's peak, RMS, hold and over light, from frame to frame. */
import { dbToGain, retentionPerStep } from '../../../dsp/core/units.ts';

/** IEC 60268-18's fall: 20 dB in 1.7 s. */
const FALL_DB_PER_S = 20 / 1.7;
const HOLD_S = 2;
/** A time constant of 300 ms. */
const RMS_HALF_LIFE_S = 0.3 * Math.LN2;

/** Linear. */
export interface ChannelMeter {
  readonly peak: number;
  readonly power: number;
  readonly hold: number;
  readonly holdAgeS: number;
  /** The highest peak since the reset. Above full scale, it keeps the over light on. */
  readonly highest: number;
}

export const SILENT_METER: ChannelMeter = { peak: 0, power: 0, hold: 0, holdAgeS: 0, highest: 0 };

export function advanceMeter(meter: ChannelMeter, peak: number, rms: number, stepS: number): ChannelMeter {
  const shownPeak = Math.max(peak, meter.peak * dbToGain(-FALL_DB_PER_S * stepS));
  const isHeld = peak < meter.hold && meter.holdAgeS + stepS < HOLD_S;
  return {
    peak: shownPeak,
    power: rms ** 2 + (meter.power - rms ** 2) * retentionPerStep(stepS, RMS_HALF_LIFE_S),
    hold: isHeld ? meter.hold : shownPeak,
    holdAgeS: isHeld ? meter.holdAgeS + stepS : 0,
    highest: Math.max(meter.highest, peak),
  };
}

/** At rest the bars drop, and the hold shows the highest peak so far. */
export function restMeter({ highest }: ChannelMeter): ChannelMeter {
  return { ...SILENT_METER, hold: highest, holdAgeS: HOLD_S, highest };
}

export function isOver(meter: ChannelMeter): boolean {
  return meter.highest > 1;
}
