import type { ReactElement } from 'react';
import type { Route } from '../../../main/api/schemas/monitor.ts';
import { MAX_DEVICE_OUTPUTS } from '../../../main/api/schemas/studio.ts';
import { repatched } from '../../../main/plan/studio/set-edits.ts';
import { outputsOfColumn } from '../../../main/plan/studio/speaker-set.ts';
import { Select } from '../../controls/Select.tsx';
import { useEngine } from '../../store/engine.ts';

interface OutputSelectProps {
  readonly label: string;
  readonly route: Route;
  readonly column: number;
  onChange(route: Route): void;
}

/** The device output of one column of a route. Choosing one that is taken swaps the two. */
export function OutputSelect({ label, route, column, onChange }: OutputSelectProps): ReactElement {
  const outputCount = useEngine((status) => Math.min(MAX_DEVICE_OUTPUTS, status.device?.outputs ?? 2));
  const outputs = outputsOfColumn(route, column);
  const value = outputs.join('+') || 'none';
  const options = Array.from({ length: outputCount }, (_, index) => ({ value: `${index + 1}`, label: `${index + 1}` }));
  if (outputs.length === 1 && outputs[0] > outputCount) options.push({ value, label: `${value} (absent)` });
  return (
    <Select
      label={label}
      help="The device’s output. Choosing one that is taken swaps the two."
      value={value}
      options={options}
      onChange={(output): void => onChange(repatched(route, column, Number(output)))}
    />
  );
}
