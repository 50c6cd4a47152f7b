import { type KeyboardEvent, type ReactElement, useLayoutEffect, useRef, useState } from 'react';
import { notify } from '../../store/notices.ts';
import { exactText, type GainUnit, gainOf, nudged, readCell } from './cell-text.ts';

interface CellInputProps {
  readonly label: string;
  /** The cell's own text, or the key that began the typing. */
  readonly firstText: string;
  readonly gain: number;
  readonly unit: GainUnit;
  readonly maxGain: number;
  onChange(gain: number): void;
  onClose(isByKey: boolean): void;
}

export function CellInput({ label, firstText, gain, unit, maxGain, onChange, onClose }: CellInputProps): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  const isClosed = useRef(false);
  const [text, setText] = useState(firstText);
  const [isOwnText] = useState(firstText === exactText(gain, unit));
  useLayoutEffect(() => {
    input.current?.focus();
    if (isOwnText) input.current?.select();
  }, [isOwnText]);

  const cell = readCell(text);
  const typed = cell && Math.abs(gainOf(cell, unit)) <= maxGain ? gainOf(cell, unit) : null;
  const close = (isKept: boolean, isByKey: boolean): void => {
    if (isClosed.current) return;
    isClosed.current = true;
    // Untouched text is rounded, and would change the gain a little.
    if (isKept && text !== exactText(gain, unit)) {
      if (typed !== null) onChange(typed);
      else notify(`"${text}" is not a gain up to ${exactText(maxGain, 'dB')} dB; write it like -3, -6 ø or -inf.`);
    }
    onClose(isByKey);
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (direction) {
      const next = nudged(typed ?? gain, direction * (event.shiftKey ? 0.1 : 1), maxGain);
      onChange(next);
      setText(exactText(next, unit));
    } else if (event.key === 'Enter' || event.key === 'Escape') close(event.key === 'Enter', true);
    else return;
    event.preventDefault();
  };

  return (
    <input
      ref={input}
      aria-label={label}
      aria-invalid={typed === null}
      value={text}
      spellCheck={false}
      onChange={(event): void => setText(event.target.value)}
      onKeyDown={onKeyDown}
      onBlur={(): void => close(true, false)}
    />
  );
}
