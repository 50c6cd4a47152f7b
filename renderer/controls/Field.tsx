import type { ReactElement, ReactNode } from 'react';
import { Tooltip } from './Tooltip.tsx';

interface FieldProps {
  readonly label: string;
  readonly help?: string;
  /** The control, which carries its own accessible name. */
  readonly children: ReactNode;
}

export function Field({ label, help, children }: FieldProps): ReactElement {
  return (
    <div className="field">
      <Tooltip text={help} side="top">
        <span className="field-label">{label}</span>
      </Tooltip>
      <div className="field-control">{children}</div>
    </div>
  );
}
