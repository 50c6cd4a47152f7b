/** Meter frames for components, without a render. */
import { useEffect, useLayoutEffect, useRef } from 'react';
import { clamp } from '../../dsp/core/units.ts';
import type { MeterFrame } from '../../main/api/schemas/meters.ts';
import { latestMeterFrame, subscribeToMeters } from '../store/meter-feed.ts';
import { type CanvasHandle, type Surface, useCanvas } from './use-canvas.ts';

type FrameListener = (frame: MeterFrame, stepS: number) => void;

const STEP_RANGE_S = [0.01, 0.25] as const;

/** Like `subscribeToMeters`, with the time since the frame before. */
export function subscribeWithSteps(listener: FrameListener): () => void {
  let lastMs = -Infinity;
  return subscribeToMeters((frame) => {
    const nowMs = performance.now();
    listener(frame, clamp((nowMs - lastMs) / 1000, ...STEP_RANGE_S));
    lastMs = nowMs;
  });
}

/** The listener gets the latest frame on mounting, and every one after it. It may be a new closure each time. */
export function useMeterFrames(listener: FrameListener): void {
  const current = useRef(listener);
  useLayoutEffect(() => {
    current.current = listener;
  });
  useEffect(() => {
    const latest = latestMeterFrame();
    if (latest) current.current(latest, STEP_RANGE_S[1]);
    return subscribeWithSteps((frame, stepS) => current.current(frame, stepS));
  }, []);
}

/** A canvas of a state that each frame moves on. It is drawn again only when `advance` returns a new state. */
export function useLiveCanvas<State>(
  initial: State,
  advance: (state: State, frame: MeterFrame, stepS: number) => State,
  paint: (surface: Surface, state: State) => void,
): CanvasHandle {
  const state = useRef(initial);
  const canvas = useCanvas((surface) => paint(surface, state.current));
  useMeterFrames((frame, stepS) => {
    const before = state.current;
    state.current = advance(before, frame, stepS);
    if (state.current !== before) canvas.redraw();
  });
  return canvas;
}
