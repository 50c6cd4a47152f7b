import type { ReactElement } from 'react';
import { groupOf, type Layout } from '../../../dsp/core/layouts.ts';
import type { ParamValues, PerSpeaker, PerSpeakerParam } from '../../../dsp/core/params.ts';
import type { UnusedParams } from '../../../dsp/core/unused-params.ts';
import type { ParamChange } from '../../store/chain.ts';
import { Button } from '../Button.tsx';
import { NumberField } from '../NumberField.tsx';
import { Tooltip } from '../Tooltip.tsx';
import { Locked } from './Locked.tsx';

interface PerSpeakerTableProps {
  readonly params: readonly (readonly [string, PerSpeakerParam])[];
  readonly values: ParamValues;
  readonly unused: UnusedParams;
  readonly layout: Layout;
  onChange(change: ParamChange): void;
}

interface CellProps {
  readonly param: PerSpeakerParam;
  readonly value: PerSpeaker;
  readonly name: string;
  readonly channel: number;
  readonly lockReason: string | undefined;
  onChange(value: PerSpeaker): void;
}

/** One step spans the range: the value is −1 or 1. */
const isSign = (param: PerSpeakerParam): boolean => param.step === param.max - param.min;

function Cell({ param, value, name, channel, lockReason, onChange }: CellProps): ReactElement {
  // A speaker may have been given by its number; an edit stores it by name.
  const { [name]: byName, [channel]: byNumber, ...others } = value;
  const given: number | undefined = byName ?? byNumber;
  const set = (number: number | null): void => onChange(number ? { ...others, [name]: number } : others);
  const label = `${name} ${param.label}`;
  if (isSign(param)) {
    const isInverted = given < 0;
    return (
      <td>
        <Button
          className="icon-only"
          label={label}
          pressed={isInverted}
          onClick={(): void => set(isInverted ? null : -1)}
        >
          Ø
        </Button>
      </td>
    );
  }
  // A range that leaves out zero, such as a distance, has no neutral value.
  const unset = param.min > 0 ? null : 0;
  const scale = unset === null ? { ...param, nullMeans: 'off' as const } : param;
  return (
    <td data-unset={given === undefined}>
      <Locked label={label} reason={lockReason} onReset={given === undefined ? undefined : (): void => set(null)}>
        <NumberField<number | null>
          label={label}
          scale={scale}
          value={given ?? unset}
          defaultValue={unset}
          onChange={set}
        />
      </Locked>
    </td>
  );
}

/** All of a stage's per-speaker parameters in one table, a row for each speaker. */
export function PerSpeakerTable({ params, values, unused, layout, onChange }: PerSpeakerTableProps): ReactElement {
  return (
    <table className="per-speaker" data-tab-group>
      <thead>
        <tr>
          <th scope="col">
            <span className="visually-hidden">Speaker</span>
          </th>
          {params.map(([key, param]) => (
            <Tooltip key={key} text={param.help} side="top">
              <th scope="col" data-narrow={isSign(param)}>
                {param.label}
              </th>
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
                lockReason={unused[key]}
                onChange={(value): void => onChange({ [key]: value })}
              />
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
