import type { PointerEvent as ReactPointerEvent } from 'react';
import { clamp } from '../../dsp/core/units.ts';
import { FINE_DIVISOR, fromTravel, type NumberScale, toTravel } from './number-scale.ts';

/** A press that moves less than this is a click. */
const CLICK_SLOP_PX = 3;

/** Follows a press of the main button until it is released. `onEnd` learns whether it became a drag. */
export function followDrag(
  press: ReactPointerEvent,
  onMove: (event: PointerEvent) => void,
  onEnd?: (hasMoved: boolean, event: PointerEvent) => void,
): void {
  if (press.button !== 0) return;
  const listening = new AbortController();
  let hasMoved = false;
  const move = (event: PointerEvent): void => {
    hasMoved ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) >= CLICK_SLOP_PX;
    if (hasMoved) onMove(event);
  };
  const end = (event: PointerEvent): void => {
    listening.abort();
    onEnd?.(hasMoved, event);
  };
  window.addEventListener('pointermove', move, { signal: listening.signal });
  window.addEventListener('pointerup', end, { signal: listening.signal });
  window.addEventListener('pointercancel', end, { signal: listening.signal });
}

interface DraggedValue {
  readonly scale: NumberScale;
  readonly value: number | null;
  onChange(value: number | null): void;
}

/** Right or up raises the value. It moves from where it was and never jumps, so a stray click cannot be loud. */
export function dragValue(
  press: ReactPointerEvent,
  { scale, value, onChange }: DraggedValue,
  travelPx: number,
  onClick?: () => void,
): void {
  let travel = toTravel(scale, value);
  let lastPx = press.clientX - press.clientY;
  followDrag(
    press,
    ({ clientX, clientY, shiftKey }) => {
      travel = clamp(travel + (clientX - clientY - lastPx) / travelPx / (shiftKey ? FINE_DIVISOR : 1), 0, 1);
      lastPx = clientX - clientY;
      onChange(fromTravel(scale, travel, shiftKey));
    },
    (hasMoved) => hasMoved || onClick?.(),
  );
}
