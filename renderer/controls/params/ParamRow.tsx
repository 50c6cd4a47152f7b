import { Grid3x3 } from 'lucide-react';
import type { ReactElement } from 'react';
import type { ChoiceParam, Param, ParamValue, PerSpeakerParam } from '../../../dsp/core/params.ts';
import { showTab } from '../../store/app.ts';
import { Button } from '../Button.tsx';
import { Field } from '../Field.tsx';
import { Segmented } from '../Segmented.tsx';
import { Select } from '../Select.tsx';
import { Slider } from '../Slider.tsx';
import { TextField } from '../TextField.tsx';
import { Toggle } from '../Toggle.tsx';
import { FileField } from './FileField.tsx';
import { LayoutSelect } from './LayoutSelect.tsx';

interface ParamProps<P extends Param> {
  readonly param: P;
  readonly value: ParamValue;
  onChange(value: ParamValue): void;
}

/** Choices whose labels are no longer than this together fit side by side. */
const SEGMENTED_CHARACTERS = 16;

function Choice({ param, value, onChange }: ParamProps<ChoiceParam>): ReactElement {
  const options = Object.entries(param.choices).map(([choice, label]) => ({ value: choice, label, help: param.help }));
  const shared = { label: param.label, value: String(value), options, onChange };
  const isShort = options.length <= 3 && options.map(({ label }) => label).join('').length <= SEGMENTED_CHARACTERS;
  return isShort ? <Segmented {...shared} /> : <Select {...shared} help={param.help} />;
}

function Control({ param, value, onChange }: ParamProps<Param>): ReactElement | null {
  const shared = { label: param.label, help: param.help, onChange };
  switch (param.type) {
    case 'number':
      return <Slider {...shared} scale={param} value={value as number | null} defaultValue={param.default} />;
    case 'choice':
      return <Choice param={param} value={value} onChange={onChange} />;
    case 'layout': {
      const extraOptions = param.default === '' ? [{ value: '', label: 'Automatic' }] : [];
      return <LayoutSelect {...shared} value={String(value)} extraOptions={extraOptions} />;
    }
    case 'file':
      return <FileField {...shared} kind={param.kind} value={String(value)} />;
    case 'text':
      return <TextField {...shared} value={String(value)} placeholder={param.example} onCommit={onChange} />;
    case 'matrix':
      return (
        <Button className="grow" icon={Grid3x3} help={param.help} onClick={(): void => showTab('Matrix')}>
          {value === null ? 'Edit…' : 'Edited…'}
        </Button>
      );
    default:
      return null;
  }
}

export function ParamRow(props: ParamProps<Exclude<Param, PerSpeakerParam>>): ReactElement {
  const { param, value, onChange } = props;
  if (param.type === 'boolean') {
    return <Toggle label={param.label} help={param.help} checked={value === true} onChange={onChange} />;
  }
  return (
    <Field label={param.label} help={param.help}>
      <Control {...props} />
    </Field>
  );
}
