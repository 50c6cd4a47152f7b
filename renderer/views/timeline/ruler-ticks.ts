/** Where the ruler's lines go, and what they say. */
import {
  frameAtTime,
  framesOfLabel,
  labelOfFrames,
  nominalRate,
  timecodeOfFrames,
} from '../../../dsp/core/timecode.ts';
import { formatTime } from '../../format.ts';
import type { SourceClock } from '../../store/timecode.ts';
import type { Span } from '../../store/timeline.ts';

interface Tick {
  readonly timeS: number;
  readonly label: string;
}

const WHOLE_STEPS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600];
const FRAME_STEPS = [1, 2, 5, 6, 10, 12, 15];

export function timeTicks({ startS, lengthS }: Span, leastStepS: number): Tick[] {
  const stepS = [0.05, 0.1, 0.2, 0.5, ...WHOLE_STEPS_S].find((step) => step >= leastStepS) ?? lengthS / 4;
  const ticks: Tick[] = [];
  for (let tick = Math.floor(startS / stepS); tick * stepS < startS + lengthS; tick++)
    ticks.push({ timeS: tick * stepS, label: formatTime(tick * stepS, stepS < 0.1 ? 2 : stepS < 1 ? 1 : 0) });
  return ticks;
}

/** On round timecodes, which at 29.97 frames a second are not round times. */
export function timecodeTicks({ startS, lengthS }: Span, leastStepS: number, clock: SourceClock): Tick[] {
  const { rate } = clock;
  const perS = nominalRate(rate);
  const steps = [...FRAME_STEPS.filter((step) => perS % step === 0), ...WHOLE_STEPS_S.map((step) => step * perS)];
  const step = steps.find((frames) => frames >= leastStepS * perS) ?? Math.ceil(lengthS / 4) * perS;
  const ticks: Tick[] = [];
  const firstLabel = labelOfFrames(frameAtTime(clock.startS + startS, rate), rate);
  for (let label = Math.floor(firstLabel / step) * step; ; label += step) {
    const frame = framesOfLabel(label, rate);
    const timeS = (frame * rate.denominator) / rate.numerator - clock.startS;
    if (!(timeS < startS + lengthS)) return ticks;
    if (timeS !== ticks.at(-1)?.timeS) ticks.push({ timeS, label: timecodeOfFrames(frame, rate) });
  }
}
