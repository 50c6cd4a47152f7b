import { type ReactElement, useLayoutEffect, useRef } from 'react';
import type { MeterFrame } from '../../main/api/schemas/meters.ts';
import { latestMeterFrame } from '../store/meter-feed.ts';
import { useMeterFrames } from './use-live.ts';

interface LiveTextProps {
  readonly className?: string;
  /** Shown before the first frame, and when `read` gives `null`. A dash unless it is set. */
  readonly idleText?: string;
  read(frame: MeterFrame): string | null;
  /** Sets `data-tone`, for the style sheet. */
  tone?(frame: MeterFrame): 'over' | 'warning' | 'lit' | null;
}

/** Figures that change faster than this cannot be read. */
const SHOWN_MS = 200;

/** Text that follows the meter frames, without a render. */
export function LiveText({ className, idleText = '–', read, tone }: LiveTextProps): ReactElement {
  const span = useRef<HTMLSpanElement>(null);
  const show = (frame: MeterFrame | null): void => {
    const element = span.current;
    if (!element) return;
    const [text, toneName] = [(frame && read(frame)) ?? idleText, (frame && tone?.(frame)) ?? ''];
    if (element.textContent !== text) element.textContent = text;
    if (element.dataset.tone !== toneName) element.dataset.tone = toneName;
  };
  const lastTick = useRef(0);
  useLayoutEffect(() => show(latestMeterFrame()));
  useMeterFrames((frame) => {
    // One clock for all, so that the page is laid out once for every figure.
    const tick = Math.floor(performance.now() / SHOWN_MS);
    if (tick !== lastTick.current || !frame.playing) show(frame);
    lastTick.current = tick;
  });
  return <span ref={span} className={className} />;
}
