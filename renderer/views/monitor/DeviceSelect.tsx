import type { ReactElement } from 'react';
import type { Device } from '../../../main/api/schemas/engine.ts';
import { type Option, Select } from '../../controls/Select.tsx';
import { formatRate } from '../../format.ts';
import { useDevices } from '../../store/engine.ts';

interface DeviceSelectProps {
  readonly direction: 'inputs' | 'outputs';
  /** `null` is the system's default. */
  readonly deviceId: string | null;
  /** For a speaker set or a profile, where `null` is the device in the audio settings. */
  readonly isOwn?: boolean;
  onChange(deviceId: string | null): void;
}

export const SILENT_DEVICE_ID = 'null';
const USUAL_RATES_HZ = [44_100, 48_000, 88_200, 96_000, 176_400, 192_000];

export const deviceLabel = (device: Device): string => (device.id === SILENT_DEVICE_ID ? 'Silent output' : device.name);

/** Devices are listed under their host API, so choosing a device chooses that too. */
export function DeviceSelect({ direction, deviceId, isOwn, onChange }: DeviceSelectProps): ReactElement {
  const devices = useDevices((list) => list.devices).filter((device) => device[direction] > 0);
  const options: Option[] = [
    { value: '', label: isOwn ? 'As in the audio settings' : 'System default' },
    ...devices.map((device) =>
      device.id === SILENT_DEVICE_ID
        ? { value: device.id, label: 'None (silent)' }
        : { value: device.id, label: `${device.name} (${device[direction]} ch)`, group: device.hostApi },
    ),
  ];
  if (deviceId && !devices.some(({ id }) => id === deviceId))
    options.push({ value: deviceId, label: `${deviceId} (absent)` });
  return (
    <Select
      label={direction === 'inputs' ? 'Input device' : isOwn ? 'Wired to' : 'Output device'}
      value={deviceId ?? ''}
      options={options}
      onChange={(id): void => onChange(id || null)}
    />
  );
}

interface RateSelectProps {
  readonly label: string;
  /** What `null` means here. */
  readonly automatic: string;
  readonly sampleRate: number | null;
  onChange(sampleRate: number | null): void;
}

export function RateSelect({ label, automatic, sampleRate, onChange }: RateSelectProps): ReactElement {
  const rates = [...new Set([...USUAL_RATES_HZ, sampleRate ?? USUAL_RATES_HZ[0]])].sort((a, b) => a - b);
  return (
    <Select
      label={label}
      value={String(sampleRate ?? '')}
      options={[
        { value: '', label: automatic },
        ...rates.map((rate) => ({ value: `${rate}`, label: formatRate(rate) })),
      ]}
      onChange={(rate): void => onChange(rate ? Number(rate) : null)}
    />
  );
}
