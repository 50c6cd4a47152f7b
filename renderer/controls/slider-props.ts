import type { HTMLAttributes, KeyboardEvent, PointerEvent } from 'react';
import { dragValue } from './drag.ts';
import type { NumberProps } from './NumberField.tsx';
import { formatNumber, stepForKey, toTravel } from './number-scale.ts';

/** What makes an element behave as a slider, whatever it looks like. */
export function sliderProps<Value extends number | null>(
  props: NumberProps<Value>,
  travelPx: (element: Element) => number,
): HTMLAttributes<HTMLElement> {
  const { label, value, scale, defaultValue } = props;
  const onChange = (next: number | null | undefined): void => {
    if (next !== undefined) props.onChange(next as Value);
  };
  return {
    role: 'slider',
    tabIndex: 0,
    'aria-label': label,
    'aria-valuemin': scale.min,
    'aria-valuemax': scale.max,
    'aria-valuenow': value ?? scale.min,
    'aria-valuetext': formatNumber(scale, value),
    onPointerDown: (event: PointerEvent): void =>
      dragValue(event, { scale, value, onChange }, travelPx(event.currentTarget)),
    onDoubleClick: (): void => onChange(defaultValue),
    onKeyDown: (event: KeyboardEvent): void => {
      if (event.key === 'Enter') event.currentTarget.parentElement?.querySelector('input')?.focus();
      const next = event.key === 'Backspace' || event.key === 'Delete' ? defaultValue : stepForKey(scale, value, event);
      if (next !== undefined) event.preventDefault();
      onChange(next);
    },
  };
}

/** The lit part of the travel: out from zero on a scale that is even about it, and otherwise up from the bottom. */
export function litTravel({ scale, value }: Pick<NumberProps, 'scale' | 'value'>): { from: number; to: number } {
  const travel = toTravel(scale, value);
  const origin = value === null ? travel : scale.min === -scale.max ? 0.5 : 0;
  return { from: Math.min(origin, travel), to: Math.max(origin, travel) };
}
