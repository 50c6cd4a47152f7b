import { type ReactElement, useEffect, useRef, useState } from 'react';
import { Tooltip } from './Tooltip.tsx';

interface TextFieldProps {
  /** The accessible name. */
  readonly label: string;
  readonly value: string;
  readonly placeholder?: string;
  readonly help?: string;
  /** A text too long for the field shows its end, where a path has its name. */
  readonly showsEnd?: boolean;
  /** Called on Enter, or on leaving the field. */
  onCommit(text: string): void;
}

export function TextField({ label, value, placeholder, help, showsEnd, onCommit }: TextFieldProps): ReactElement {
  const [draft, setDraft] = useState<string | null>(null);
  const input = useRef<HTMLInputElement>(null);
  const showEnd = (): void => {
    if (showsEnd && draft === null) input.current?.scrollTo({ left: input.current.scrollWidth });
  };
  useEffect(showEnd);
  const commit = (): void => {
    if (draft !== null && draft !== value) onCommit(draft.trim());
    setDraft(null);
    // Losing the focus scrolls a field back to its start.
    requestAnimationFrame(showEnd);
  };
  return (
    <Tooltip text={help} side="top">
      <input
        ref={input}
        className="text-field"
        aria-label={label}
        data-shows-end={showsEnd}
        value={draft ?? value}
        placeholder={placeholder}
        spellCheck={false}
        autoComplete="off"
        onChange={(event): void => setDraft(event.target.value)}
        onBlur={commit}
        onKeyDown={(event): void => {
          if (draft === null || (event.key !== 'Enter' && event.key !== 'Escape')) return;
          event.preventDefault();
          if (event.key === 'Enter') commit();
          else setDraft(null);
        }}
      />
    </Tooltip>
  );
}
