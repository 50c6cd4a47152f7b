import { type ReactElement, useState } from 'react';
import { Tooltip } from './Tooltip.tsx';

interface TextFieldProps {
  /** The accessible name. */
  readonly label: string;
  readonly value: string;
  readonly placeholder?: string;
  readonly help?: string;
  /** Called on Enter, or on leaving the field. */
  onCommit(text: string): void;
}

export function TextField({ label, value, placeholder, help, onCommit }: TextFieldProps): ReactElement {
  const [draft, setDraft] = useState<string | null>(null);
  const commit = (): void => {
    if (draft !== null && draft !== value) onCommit(draft.trim());
    setDraft(null);
  };
  return (
    <Tooltip text={help} side="top">
      <input
        className="text-field"
        aria-label={label}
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
