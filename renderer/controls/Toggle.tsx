import type { ReactElement } from 'react';
import { Tooltip } from './Tooltip.tsx';

interface ToggleProps {
  /** Shown beside the switch. */
  readonly label: string;
  readonly checked: boolean;
  readonly help?: string;
  readonly disabled?: boolean;
  onChange(checked: boolean): void;
}

export function Toggle({ label, checked, help, disabled, onChange }: ToggleProps): ReactElement {
  return (
    <Tooltip text={help} side="top">
      <button
        type="button"
        role="switch"
        className="toggle"
        aria-checked={checked}
        disabled={disabled}
        onClick={(): void => onChange(!checked)}
      >
        <span className="ellipsis">{label}</span>
        <span className="toggle-track" />
      </button>
    </Tooltip>
  );
}
