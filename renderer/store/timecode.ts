/** Positions as the source's timecode, for the clock, the ruler and the region. */

import { create } from 'zustand';
import {
  frameAtTime,
  framesOfTimecode,
  framesPerDay,
  type TimecodeRate,
  timecodeOfFrames,
} from '../../dsp/core/timecode.ts';
import type { SourceInfo } from '../../main/api/schemas/sources.ts';
import { formatTime, parseTime } from '../format.ts';
import { usePlan } from './plan.ts';
import { useSettings } from './settings.ts';
import { activeInfo, useActiveSource, useInspection } from './source-info.ts';

export interface SourceClock {
  /** Of the source's first frame, since midnight. */
  readonly startS: number;
  readonly rate: TimecodeRate;
}

/** A BWF may give its start time and no frame rate. This one is used then, and the user can change it. */
export const useAssumedRate = create<TimecodeRate>(() => ({ numerator: 25, denominator: 1, isDropFrame: false }));

/** `null` for a source that has neither a start time nor a frame rate. */
export function clockOf(
  info: SourceInfo | null | undefined,
  placedAtS = usePlan.getState().stemStartS,
): SourceClock | null {
  if (!info || (info.startTimeS === undefined && !info.timecodeRate)) return null;
  // In a mix, the timeline begins before a stem that starts late.
  const startS = (info.startTimeS ?? -(info.picture?.startS ?? 0)) - placedAtS;
  return { startS, rate: info.timecodeRate ?? useAssumedRate.getState() };
}

/** `null` while positions are shown in minutes and seconds. */
const shownClock = (): SourceClock | null => (useSettings.getState().showsTimecode ? clockOf(activeInfo()) : null);

/** For components: renders again when the way of showing positions changes. */
export function useShownClock(): SourceClock | null {
  useAssumedRate();
  const info = useInspection(useActiveSource())?.info;
  return useSettings((settings) => settings.showsTimecode) ? clockOf(info) : null;
}

export function timecodeAt(timeS: number, clock = clockOf(activeInfo())): string {
  return clock ? timecodeOfFrames(frameAtTime(clock.startS + timeS, clock.rate), clock.rate) : formatTime(timeS, 3);
}

export const formatPosition = (timeS: number): string => (shownClock() ? timecodeAt(timeS) : formatTime(timeS, 3));

/** Reads a timecode, or a time from the start as `parseTime` does. */
export function parsePosition(text: string): number {
  const clock = clockOf(activeInfo());
  // Editors type eight digits without their colons. With a dot, `1:02:03.50` is a time.
  const timecode = text.trim().replace(/^(\d\d)(\d\d)(\d\d)(\d\d)$/, '$1:$2:$3:$4');
  const frames = clock && !text.includes('.') ? framesOfTimecode(timecode, clock.rate) : null;
  if (!clock || frames === null) return parseTime(text);
  const frameS = clock.rate.denominator / clock.rate.numerator;
  const [timeS, dayS] = [frames * frameS - clock.startS, framesPerDay(clock.rate) * frameS];
  // A recording may run through midnight.
  return timeS < -dayS / 2 ? timeS + dayS : timeS;
}

export function describeRate({ numerator, denominator, isDropFrame }: TimecodeRate): string {
  return `${Number((numerator / denominator).toFixed(3))} fps${isDropFrame ? ' drop frame' : ''}`;
}
