import { ChevronDown } from 'lucide-react';
import type { ReactElement } from 'react';
import { Tooltip } from './Tooltip.tsx';

export interface Option<Value extends string = string> {
  readonly value: Value;
  readonly label: string;
  /** In a select: the heading that it is listed under. */
  readonly group?: string;
  /** In a segmented control: its tooltip. */
  readonly help?: string;
}

interface SelectProps<Value extends string> {
  /** The accessible name. */
  readonly label: string;
  readonly value: Value;
  readonly options: readonly Option<Value>[];
  readonly help?: string;
  readonly disabled?: boolean;
  onChange(value: Value): void;
}

function listed(options: readonly Option[], group: string | undefined): ReactElement[] {
  return options
    .filter((option) => option.group === group)
    .map(({ value, label }) => (
      <option key={value} value={value}>
        {label}
      </option>
    ));
}

export function Select<Value extends string>(props: SelectProps<Value>): ReactElement {
  const { label, value, options, help, disabled, onChange } = props;
  const groups = [...new Set(options.flatMap((option) => option.group ?? []))];
  return (
    <Tooltip text={help} side="top">
      <span className="select">
        <select
          aria-label={label}
          value={value}
          disabled={disabled}
          onChange={(event): void => onChange(event.target.value as Value)}
        >
          {!options.some((option) => option.value === value) && <option value={value}>{value}</option>}
          {listed(options, undefined)}
          {groups.map((group) => (
            <optgroup key={group} label={group}>
              {listed(options, group)}
            </optgroup>
          ))}
        </select>
        <ChevronDown aria-hidden />
      </span>
    </Tooltip>
  );
}
