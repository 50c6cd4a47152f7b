import { type ReactElement, useId } from 'react';
import type { Option } from './Select.tsx';
import { Tooltip } from './Tooltip.tsx';

interface SegmentedProps<Value extends string> {
  /** The accessible name of the group. */
  readonly label: string;
  readonly value: Value;
  readonly options: readonly Option<Value>[];
  onChange(value: NoInfer<Value>): void;
}

/** A few choices side by side: radio buttons underneath, so the arrow keys work. */
export function Segmented<Value extends string>(props: SegmentedProps<Value>): ReactElement {
  const name = useId();
  return (
    <div className="segmented" role="radiogroup" aria-label={props.label}>
      {props.options.map(({ value, label, help }) => (
        <Tooltip key={value} text={help}>
          <label>
            <input
              type="radio"
              name={name}
              checked={value === props.value}
              onChange={(): void => props.onChange(value)}
            />
            <span>{label}</span>
          </label>
        </Tooltip>
      ))}
    </div>
  );
}
