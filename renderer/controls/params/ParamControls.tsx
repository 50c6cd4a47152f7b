import type { ReactElement } from 'react';
import type { Layout } from '../../../dsp/core/layouts.ts';
import { readValue } from '../../../dsp/core/param-values.ts';
import type { NumberParam, Param, Params, ParamValues, PerSpeakerParam } from '../../../dsp/core/params.ts';
import { hiddenReason, isDefaultValue, type UnusedParams } from '../../../dsp/core/unused-params.ts';
import { ROOM_PARAMS, roomOf } from '../../../dsp/stages/room/rooms.ts';
import type { ParamChange } from '../../store/chain.ts';
import { Knob } from '../Knob.tsx';
import { Locked } from './Locked.tsx';
import { ParamRow } from './ParamRow.tsx';
import { PerSpeakerTable } from './PerSpeakerTable.tsx';
import './params.css';

type ParamEntry<P extends Param = Param> = readonly [string, P];

/** Every parameter's value, with the default for one that is absent or wrong, so that a bad value can still be edited. */
export function shownValues(params: Params, given: Readonly<Record<string, unknown>>): ParamValues {
  const entries = Object.entries(params).map(([key, param]) => {
    try {
      return [key, key in given ? readValue(param, given[key]) : param.default];
    } catch {
      return [key, param.default];
    }
  });
  const values = Object.fromEntries(entries);
  // A room's `auto` shows as the number that it stands for, so that an edit starts from there.
  return params.room === ROOM_PARAMS.room ? { ...values, ...roomOf(values) } : values;
}

/** The parameters that apply to these values. One that does not is still shown, locked, until it is reset. */
export function shownParams(params: Params, values: ParamValues): ParamEntry[] {
  return Object.entries(params).filter(
    ([key, param]) => !hiddenReason(param, values) || !isDefaultValue(param, values[key]),
  );
}

interface ParamControlsProps {
  readonly params: readonly ParamEntry[];
  readonly values: ParamValues;
  /** Their controls are locked. */
  readonly unused: UnusedParams;
  /** Whose speakers the per-speaker parameters list. */
  readonly layout: Layout;
  /** Shows numbers as knobs, under the other controls. */
  readonly withKnobs?: boolean;
  onChange(change: ParamChange): void;
}

/** Controls made from declarations. */
export function ParamControls(props: ParamControlsProps): ReactElement {
  const { params, values, unused, layout, withKnobs, onChange } = props;
  const knobs = params.filter((entry): entry is ParamEntry<NumberParam> => !!withKnobs && entry[1].type === 'number');
  const columns = params.filter((entry): entry is ParamEntry<PerSpeakerParam> => entry[1].type === 'perSpeaker');
  const reasonFor = (key: string, param: Param): string | undefined => hiddenReason(param, values) ?? unused[key];
  // A parameter at its default is left out, so that presets and projects hold only what was changed.
  const setter =
    (key: string, param: Param) =>
    (value: ParamChange[string]): void => {
      if (!reasonFor(key, param)) onChange({ [key]: value === param.default ? undefined : value });
    };
  const lockable = (key: string, param: Param, control: ReactElement): ReactElement => (
    <Locked
      key={key}
      label={param.label}
      reason={reasonFor(key, param)}
      onReset={isDefaultValue(param, values[key]) ? undefined : (): void => onChange({ [key]: undefined })}
    >
      {control}
    </Locked>
  );
  return (
    <div className="params">
      {params.map(([key, param]) =>
        param.type === 'perSpeaker' || (withKnobs && param.type === 'number')
          ? null
          : lockable(key, param, <ParamRow param={param} value={values[key]} onChange={setter(key, param)} />),
      )}
      {knobs.length > 0 && (
        <div className="knobs" data-tab-group data-count={knobs.length}>
          {knobs.map(([key, param]) =>
            lockable(
              key,
              param,
              <Knob
                label={param.label}
                help={param.help}
                scale={param}
                value={values[key] as number | null}
                defaultValue={param.default}
                onChange={setter(key, param)}
              />,
            ),
          )}
        </div>
      )}
      {columns.length > 0 && (
        <PerSpeakerTable params={columns} values={values} unused={unused} layout={layout} onChange={onChange} />
      )}
    </div>
  );
}
