import type { ReactElement } from 'react';
import type { Layout } from '../../../dsp/core/layouts.ts';
import { readValue } from '../../../dsp/core/param-values.ts';
import type { NumberParam, Param, Params, ParamValues, PerSpeakerParam } from '../../../dsp/core/params.ts';
import { ROOM_PARAMS, roomOf } from '../../../dsp/stages/room/rooms.ts';
import type { ParamChange } from '../../store/chain.ts';
import { Knob } from '../Knob.tsx';
import { ParamRow } from './ParamRow.tsx';
import { PerSpeakerTable } from './PerSpeakerTable.tsx';
import './params.css';

type ParamEntry<P extends Param = Param> = readonly [string, P];

/** Every key's value, with the default for one that is absent or wrong, so that a bad value can still be edited. */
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

/** The keys that matter with these values. */
export function shownParams(params: Params, values: ParamValues): ParamEntry[] {
  return Object.entries(params).filter(([, { shownWhen = {} }]) =>
    Object.entries(shownWhen).every(([key, allowed]) => allowed.includes(values[key] as string | boolean)),
  );
}

interface ParamControlsProps {
  readonly params: readonly ParamEntry[];
  readonly values: ParamValues;
  /** Whose speakers the per-speaker keys list. */
  readonly layout: Layout;
  /** Shows numbers as knobs, under the other controls. */
  readonly withKnobs?: boolean;
  onChange(change: ParamChange): void;
}

/** Controls made from declarations. */
export function ParamControls({ params, values, layout, withKnobs, onChange }: ParamControlsProps): ReactElement {
  const knobs = params.filter((entry): entry is ParamEntry<NumberParam> => !!withKnobs && entry[1].type === 'number');
  const columns = params.filter((entry): entry is ParamEntry<PerSpeakerParam> => entry[1].type === 'perSpeaker');
  // A key at its default is left out, so that presets and projects hold only what was changed.
  const setter =
    (key: string, param: Param) =>
    (value: ParamChange[string]): void =>
      onChange({ [key]: value === param.default ? undefined : value });
  return (
    <div className="params">
      {params.map(([key, param]) =>
        param.type === 'perSpeaker' || (withKnobs && param.type === 'number') ? null : (
          <ParamRow key={key} param={param} value={values[key]} onChange={setter(key, param)} />
        ),
      )}
      {knobs.length > 0 && (
        <div className="knobs" data-count={knobs.length}>
          {knobs.map(([key, param]) => (
            <Knob
              key={key}
              label={param.label}
              help={param.help}
              scale={param}
              value={values[key] as number | null}
              defaultValue={param.default}
              onChange={setter(key, param)}
            />
          ))}
        </div>
      )}
      {columns.length > 0 && <PerSpeakerTable params={columns} values={values} layout={layout} onChange={onChange} />}
    </div>
  );
}
