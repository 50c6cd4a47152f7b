import { RefreshCw } from 'lucide-react';
import type { ReactElement } from 'react';
import { ceilingSchema } from '../../../main/api/schemas/studio.ts';
import { Button } from '../../controls/Button.tsx';
import { Field } from '../../controls/Field.tsx';
import { Message } from '../../controls/Message.tsx';
import { Select } from '../../controls/Select.tsx';
import { Slider } from '../../controls/Slider.tsx';
import { TextField } from '../../controls/TextField.tsx';
import { refreshDevices, useDevices, useEngine } from '../../store/engine.ts';
import { setOutput, useSettings } from '../../store/settings.ts';
import { chooseOutputDevice, setStudio, useOutputDeviceId, useStudio } from '../../store/studio.ts';
import { DeviceSelect, RateSelect, SILENT_DEVICE_ID } from './DeviceSelect.tsx';

const BUFFERS = [64, 128, 256, 512, 1024, 2048, 4096, 8192].map((size) => ({
  value: `${size}`,
  label: `${size} frames`,
}));
const CEILING = { min: -24, max: 0, unit: 'dBTP', step: 0.5 };
const DEFAULT_CEILING_DBTP = ceilingSchema.parse(undefined);

/** Moves to the same device under the other host API if it is there, or else to that API's default. */
function HostApi(): ReactElement | null {
  const outputs = useDevices((list) => list.devices).filter(
    ({ id, outputs }) => outputs > 0 && id !== SILENT_DEVICE_ID,
  );
  const current = useEngine((status) => status.device);
  if (outputs.length === 0) return null;
  const choose = (hostApi: string): void => {
    const within = outputs.filter((device) => device.hostApi === hostApi);
    const device = within.find(({ name }) => name === current?.name) ?? within.find((one) => one.isDefaultOutput);
    if (within.length > 0) chooseOutputDevice((device ?? within[0]).id);
  };
  const options = [...new Set(outputs.map((device) => device.hostApi))].map((name) => ({ value: name, label: name }));
  const value = current && current.id !== SILENT_DEVICE_ID ? current.hostApi : 'None';
  return (
    <Field label="Host API" help="The system’s driver interface.">
      <Select label="Host API" value={value} options={options} onChange={choose} />
    </Field>
  );
}

export function AudioSettings(): ReactElement {
  const output = useSettings((settings) => settings.output);
  const ffmpegPath = useSettings((settings) => settings.ffmpegPath);
  const problem = useDevices((list) => list.problem);
  const ceilingDbtp = useStudio((studio) => studio.ceilingDbtp);
  const deviceId = useOutputDeviceId();
  return (
    <div className="audio-settings params">
      {problem && <Message text={problem} />}
      <HostApi />
      <Field label="Output">
        <DeviceSelect direction="outputs" deviceId={deviceId} onChange={chooseOutputDevice} />
        <Button icon={RefreshCw} label="Look for devices" onClick={refreshDevices} />
      </Field>
      <Field label="Sample rate" help="The device’s rate. The sound is converted when the source has another.">
        <RateSelect
          label="Device rate"
          automatic="Follow the source"
          sampleRate={output.sampleRate}
          onChange={(sampleRate): void => setOutput({ sampleRate })}
        />
      </Field>
      <Field label="Buffer" help="A smaller buffer has less latency, and a larger one fewer dropouts.">
        <Select
          label="Buffer"
          value={`${output.bufferFrames}`}
          options={BUFFERS}
          onChange={(frames): void => setOutput({ bufferFrames: Number(frames) })}
        />
      </Field>
      <Field label="Ceiling" help="A limiter keeps all that you hear below this. It has no effect on exports.">
        <Slider
          label="Monitor ceiling"
          scale={CEILING}
          value={ceilingDbtp}
          defaultValue={DEFAULT_CEILING_DBTP}
          onChange={(value): void => setStudio({ ceilingDbtp: value })}
        />
      </Field>
      <Field
        label="ffmpeg"
        help="Reads videos, AAC and AC-3. Leave it empty to look on the PATH and in Homebrew’s folders."
      >
        <TextField
          label="Path of ffmpeg"
          placeholder="Found automatically"
          showsEnd
          value={ffmpegPath ?? ''}
          onCommit={(path): void => useSettings.setState({ ffmpegPath: path || null })}
        />
      </Field>
      <Message kind="note" text="Each speaker’s output is set under Room, or in the Matrix tab." />
    </div>
  );
}
