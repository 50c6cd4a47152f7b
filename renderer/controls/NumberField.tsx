import { type KeyboardEvent, type PointerEvent, type ReactElement, useState } from 'react';
import { dragValue } from './drag.ts';
import { formatNumber, type NumberScale, parseNumber, stepForKey } from './number-scale.ts';
import { Tooltip } from './Tooltip.tsx';

/** `Value` includes `null` only for a scale with `nullMeans`. */
export interface NumberProps<Value extends number | null = number | null> {
  /** The accessible name. */
  readonly label: string;
  readonly value: Value;
  readonly scale: NumberScale;
  /** What a double click returns to. */
  readonly defaultValue?: NoInfer<Value>;
  readonly help?: string;
  readonly disabled?: boolean;
  /** The field belongs to a slider or a knob, which is the Tab stop for both. */
  readonly isOfSlider?: boolean;
  onChange(value: Value): void;
}

const DRAG_TRAVEL_PX = 240;

/** A value with its unit: click to type, drag, or use the up and down arrows. */
export function NumberField<Value extends number | null>(props: NumberProps<Value>): ReactElement {
  const { label, value, scale, defaultValue, help, disabled } = props;
  const [draft, setDraft] = useState<string | null>(null);
  const typed = draft === null ? undefined : parseNumber(scale, draft);
  const commit = (next: number | null | undefined): void => {
    setDraft(null);
    if (next !== undefined) props.onChange(next as Value);
  };

  const onKeyDown = (event: KeyboardEvent<HTMLInputElement>): void => {
    const input = event.currentTarget;
    if (event.key === 'ArrowLeft' || event.key === 'ArrowRight') return;
    const stepped = stepForKey(scale, typed === undefined ? value : typed, event);
    if (stepped !== undefined) commit(stepped);
    else if (event.key === 'Enter') commit(typed);
    else if (event.key === 'Escape' && draft !== null) commit(undefined);
    else return;
    event.preventDefault();
    requestAnimationFrame(() => document.activeElement === input && input.select());
  };

  const onPointerDown = (event: PointerEvent<HTMLInputElement>): void => {
    const input = event.currentTarget;
    if (disabled || document.activeElement === input) return;
    event.preventDefault();
    dragValue(event, { scale, value, onChange: commit }, DRAG_TRAVEL_PX, () => input.focus());
  };

  return (
    <Tooltip text={help} side="top">
      <input
        type="text"
        className="number-field"
        role="spinbutton"
        aria-label={label}
        aria-valuemin={scale.min}
        aria-valuemax={scale.max}
        aria-valuenow={value ?? undefined}
        aria-valuetext={formatNumber(scale, value)}
        aria-invalid={draft !== null && draft.length > 1 && typed === undefined}
        data-typing={draft !== null}
        value={draft ?? formatNumber(scale, value)}
        disabled={disabled}
        tabIndex={props.isOfSlider ? -1 : undefined}
        spellCheck={false}
        autoComplete="off"
        onChange={(event): void => setDraft(event.target.value)}
        onFocus={(event): void => event.target.select()}
        onBlur={(): void => commit(typed)}
        onKeyDown={onKeyDown}
        onPointerDown={onPointerDown}
        onDoubleClick={(): void => commit(defaultValue)}
      />
    </Tooltip>
  );
}
