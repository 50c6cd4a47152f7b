import type { ReactElement } from 'react';
import { groupOf, type Layout } from '../../../dsp/core/layouts.ts';
import type { ParamValues, PerSpeaker, PerSpeakerParam } from '../../../dsp/core/params.ts';
import type { ParamChange } from '../../store/chain.ts';
import { NumberField } from '../NumberField.tsx';
import { Tooltip } from '../Tooltip.tsx';

interface PerSpeakerTableProps {
  readonly params: readonly (readonly [string, PerSpeakerParam])[];
  readonly values: ParamValues;
  readonly layout: Layout;
  onChange(change: ParamChange): void;
}

interface CellProps {
  readonly param: PerSpeakerParam;
  readonly value: PerSpeaker;
  readonly name: string;
  readonly channel: number;
  onChange(value: PerSpeaker): void;
}

function Cell({ param, value, name, channel, onChange }: CellProps): ReactElement {
  // A speaker may have been given by its number; an edit stores it by name.
  const { [name]: byName, [channel]: byNumber, ...others } = value;
  const set = (number: number): void => onChange(number === 0 ? others : { ...others, [name]: number });
  return (
    <td data-unset={(byName ?? byNumber) === undefined}>
      <NumberField
        label={`${name} ${param.label}`}
        scale={param}
        value={byName ?? byNumber ?? 0}
        defaultValue={0}
        onChange={set}
      />
    </td>
  );
}

/** All of a stage's per-speaker keys in one table, a row for each speaker. */
export function PerSpeakerTable({ params, values, layout, onChange }: PerSpeakerTableProps): ReactElement {
  return (
    <table className="per-speaker">
      <thead>
        <tr>
          <th scope="col">
            <span className="visually-hidden">Speaker</span>
          </th>
          {params.map(([key, param]) => (
            <Tooltip key={key} text={param.help} side="top">
              <th scope="col">{param.label}</th>
            </Tooltip>
          ))}
        </tr>
      </thead>
      <tbody>
        {layout.speakers.map((speaker, index) => (
          <tr key={speaker.name}>
            <th scope="row" style={{ color: `var(--${groupOf(speaker)})` }}>
              {speaker.name}
            </th>
            {params.map(([key, param]) => (
              <Cell
                key={key}
                param={param}
                value={values[key] as PerSpeaker}
                name={speaker.name}
                channel={index + 1}
                onChange={(value): void => onChange({ [key]: value })}
              />
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
