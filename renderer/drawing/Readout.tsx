import type { ComponentProps, ReactElement } from 'react';
import { Tooltip } from '../controls/Tooltip.tsx';
import { LiveText } from './LiveText.tsx';
import './figure.css';

export interface ReadoutProps extends ComponentProps<typeof LiveText> {
  readonly name: string;
  readonly unit?: string;
  readonly help: string;
}

/** A live figure with its name, for a `<dl>`. */
export function Readout({ name, unit, help, ...text }: ReadoutProps): ReactElement {
  return (
    <Tooltip text={help} side="left">
      <div className="readout">
        <dt>{name}</dt>
        <dd>
          <LiveText {...text} />
          {unit !== undefined && <span className="readout-unit"> {unit}</span>}
        </dd>
      </div>
    </Tooltip>
  );
}
