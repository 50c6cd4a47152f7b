import type { ReactElement } from 'react';
import type { ExportOptions } from '../../../main/api/schemas/export.ts';
import { Field } from '../../controls/Field.tsx';
import { NumberField } from '../../controls/NumberField.tsx';
import type { NumberScale } from '../../controls/number-scale.ts';
import { Segmented } from '../../controls/Segmented.tsx';
import { Toggle } from '../../controls/Toggle.tsx';
import { useProject } from '../../store/project.ts';
import { RateSelect } from '../monitor/DeviceSelect.tsx';

interface FormProps {
  readonly options: ExportOptions;
  /** The chain has a stage that makes surround cues. */
  readonly hasCues: boolean;
  onChange(change: Partial<ExportOptions>): void;
}

const FORMATS = [
  { value: 'wav', label: 'WAV' },
  { value: 'flac', label: 'FLAC', help: 'Up to 8 channels in a file' },
  { value: 'aiff', label: 'AIFF' },
] as const;
const DEPTHS = [
  { value: '16', label: '16-bit', help: 'Dithered when precision is lost' },
  { value: '24', label: '24-bit', help: 'Dithered when precision is lost' },
  { value: '32f', label: 'Float', help: '32-bit float, which cannot clip' },
] as const;
const ORDERS = [
  { value: 'wav', label: 'WAV', help: 'L R C LFE Ls Rs' },
  { value: 'film', label: 'Film', help: 'L C R Ls Rs LFE' },
] as const;
const ON_CLIP = [
  { value: 'lower', label: 'Lower', help: 'Lowers the whole file, and says by how much' },
  { value: 'limit', label: 'Limit', help: 'Limits the peaks, and keeps the level' },
  { value: 'fail', label: 'Stop', help: 'Writes nothing, and says why' },
] as const;
const LOUDNESS = { min: -70, max: 0, unit: 'LUFS', step: 0.5 };
const TRUE_PEAK = { min: -40, max: 0, unit: 'dBTP', step: 0.1 };
const USUAL_TRUE_PEAK_DBTP = -1;

interface TargetProps {
  readonly label: string;
  readonly help: string;
  readonly scale: NumberScale;
  readonly usual: number;
  readonly value: number | null;
  onChange(value: number | null): void;
}

function Target({ label, help, scale, usual, value, onChange }: TargetProps): ReactElement {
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
        scale={scale}
        value={value ?? usual}
        defaultValue={usual}
        disabled={value === null}
        onChange={onChange}
      />
    </div>
  );
}

function FileOptions({ options, onChange }: FormProps): ReactElement {
  const depths = DEPTHS.filter(({ value }) => value !== '32f' || options.format !== 'flac');
  return (
    <div className="params">
      <h3 className="heading">File</h3>
      <Field label="Format">
        <Segmented
          label="Format"
          options={FORMATS}
          value={options.format}
          onChange={(format): void => onChange({ format })}
        />
      </Field>
      <Field label="Depth">
        <Segmented
          label="Depth"
          options={depths}
          value={options.depth}
          onChange={(depth): void => onChange({ depth })}
        />
      </Field>
      <Field label="Sample rate">
        <RateSelect
          label="Sample rate"
          automatic="As the source"
          sampleRate={options.sampleRate}
          onChange={(sampleRate): void => onChange({ sampleRate })}
        />
      </Field>
      <Field label="Channel order">
        <Segmented
          label="Channel order"
          options={ORDERS}
          value={options.order}
          onChange={(order): void => onChange({ order })}
        />
      </Field>
      <Toggle
        label="A mono file for each channel"
        help="Named Mix.L.wav, Mix.C.wav and so on."
        checked={options.split}
        onChange={(split): void => onChange({ split })}
      />
      <Toggle
        label="Keep the decay after the end"
        help="Without it, the file has exactly the source’s length."
        checked={options.tail}
        onChange={(tail): void => onChange({ tail })}
      />
    </div>
  );
}

function LevelOptions({ options, hasCues, onChange }: FormProps): ReactElement {
  const targetLufs = useProject((project) => project.targetLufs);
  return (
    <div className="params">
      <h3 className="heading">Level and extras</h3>
      <Target
        label="Loudness"
        help="Sets the result’s integrated loudness (ITU-R BS.1770)."
        scale={LOUDNESS}
        usual={targetLufs}
        value={options.loudnessLufs}
        onChange={(loudnessLufs): void => onChange({ loudnessLufs })}
      />
      <Target
        label="True peak"
        help="Keeps the result’s true peak at or below this."
        scale={TRUE_PEAK}
        usual={USUAL_TRUE_PEAK_DBTP}
        value={options.truePeakDbtp}
        onChange={(truePeakDbtp): void => onChange({ truePeakDbtp })}
      />
      <Field label="If it would clip">
        <Segmented
          label="If it would clip"
          options={ON_CLIP}
          value={options.onClip}
          onChange={(onClip): void => onChange({ onClip })}
        />
      </Field>
      <Toggle
        label="Write a report"
        help="An HTML page beside each file: the chain, loudness, peaks, the fold-down null and warnings."
        checked={options.report}
        onChange={(report): void => onChange({ report })}
      />
      {hasCues && (
        <Toggle
          label="Write the surround cues"
          help="A file beside each export, from which Cue decode makes 5.1."
          checked={options.cues}
          onChange={(cues): void => onChange({ cues })}
        />
      )}
      <Toggle
        label="Skip files that are done"
        help="Carries on a batch that was interrupted, leaving the outputs that exist."
        checked={options.resume ?? false}
        onChange={(resume): void => onChange({ resume })}
      />
      <Toggle
        label="Replace existing files"
        help="A source is never replaced, even so."
        checked={options.force}
        onChange={(force): void => onChange({ force })}
      />
    </div>
  );
}

export function ExportOptionsForm(props: FormProps): ReactElement {
  return (
    <div className="columns export-options">
      <FileOptions {...props} />
      <LevelOptions {...props} />
    </div>
  );
}
