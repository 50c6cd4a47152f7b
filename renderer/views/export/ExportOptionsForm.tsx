/** A control for each declared export option. */

import type { ReactElement } from 'react';
import type { StageSpec } from '../../../dsp/core/stage.ts';
import type { Mode } from '../../../main/api/schemas/source-settings.ts';
import {
  EXPORT_OPTIONS,
  type ExportOption,
  type ExportOptions,
  type LevelOption,
  OPTION_ENTRIES,
} from '../../../main/plan/export-options.ts';
import { appliesTo } from '../../../main/plan/output.ts';
import { isVideoFormat, suitsFormat } from '../../../main/plan/video-output.ts';
import { Field } from '../../controls/Field.tsx';
import { NumberField } from '../../controls/NumberField.tsx';
import { Segmented } from '../../controls/Segmented.tsx';
import { Select } from '../../controls/Select.tsx';
import { Toggle } from '../../controls/Toggle.tsx';
import { useProject } from '../../store/project.ts';
import { RateSelect } from '../monitor/DeviceSelect.tsx';

interface FormProps {
  readonly options: ExportOptions;
  readonly chain: readonly StageSpec[];
  /** Left out for the export of one file. */
  readonly kind: Mode | undefined;
  /** The video formats are offered. */
  readonly hasPicture: boolean;
  onChange(change: Partial<ExportOptions>): void;
}

interface ControlProps<Option, Value> {
  readonly option: Option;
  readonly value: Value;
  onChange(value: Value): void;
}

const MAX_SEGMENTS = 4;
const GROUP_TITLES: Readonly<Record<ExportOption['group'], string>> = { file: 'File', level: 'Level and extras' };

function LevelControl({ option, value, onChange }: ControlProps<LevelOption, number | null>): ReactElement {
  const targetLufs = useProject((project) => project.targetLufs);
  const { label, help, usual = targetLufs } = option;
  return (
    <div className="export-target">
      <Toggle
        label={label}
        help={help}
        checked={value !== null}
        onChange={(isOn): void => onChange(isOn ? usual : null)}
      />
      <NumberField
        label={label}
        scale={option}
        value={value ?? usual}
        defaultValue={usual}
        disabled={value === null}
        onChange={onChange}
      />
    </div>
  );
}

function OptionControl({
  option,
  value,
  formatId,
  hasPicture,
  onChange,
}: ControlProps<ExportOption, unknown> & { readonly formatId: string; readonly hasPicture: boolean }): ReactElement {
  const { label, help } = option;
  switch (option.type) {
    case 'switch':
      return <Toggle label={label} help={help} checked={value === true} onChange={onChange} />;
    case 'level':
      return <LevelControl option={option} value={value as number | null} onChange={onChange} />;
    case 'rate':
      return (
        <Field label={label}>
          <RateSelect label={label} automatic="As the source" sampleRate={value as number | null} onChange={onChange} />
        </Field>
      );
    case 'choice': {
      const choices = option.choices
        .filter((choice) => option.suitsFormat?.(choice.value, formatId) ?? true)
        .filter((choice) => hasPicture || option !== EXPORT_OPTIONS.format || !isVideoFormat(choice.value));
      const Choice = choices.length > MAX_SEGMENTS || option.medium === 'video' || option.isMenu ? Select : Segmented;
      return (
        <Field label={label}>
          <Choice label={label} options={choices} value={String(value)} onChange={onChange} />
        </Field>
      );
    }
  }
}

export function ExportOptionsForm({ options, chain, kind, hasPicture, onChange }: FormProps): ReactElement {
  return (
    <div className="columns export-options">
      {Object.entries(GROUP_TITLES).map(([group, title]) => (
        <div key={group} className="params">
          <h3 className="heading">{title}</h3>
          {OPTION_ENTRIES.filter(
            ([, option]) =>
              option.group === group && appliesTo(chain, option, kind) && suitsFormat(option, options.format),
          ).map(([name, option]) => (
            <OptionControl
              key={name}
              option={option}
              value={options[name]}
              formatId={options.format}
              hasPicture={hasPicture}
              onChange={(value): void => onChange({ [name]: value })}
            />
          ))}
        </div>
      ))}
    </div>
  );
}
