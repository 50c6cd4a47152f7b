import { Link, RefreshCw } from 'lucide-react';
import type { ReactElement } from 'react';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import type { EngineStatus } from '../../../main/api/schemas/engine.ts';
import type { FileSource, LiveSource } from '../../../main/api/schemas/sources.ts';
import { attempt } from '../../actions/commands.ts';
import { editSource, relinkSource, retrySource } from '../../actions/sources.ts';
import { Button } from '../../controls/Button.tsx';
import { Field } from '../../controls/Field.tsx';
import { Message } from '../../controls/Message.tsx';
import { LayoutSelect } from '../../controls/params/LayoutSelect.tsx';
import { TextField } from '../../controls/TextField.tsx';
import { brief, fileName, formatLayout, formatTime } from '../../format.ts';
import { useLiveText } from '../../frame/use-live-text.ts';
import { useEngine } from '../../store/engine.ts';
import { useInspection } from '../../store/source-info.ts';
import { DeviceSelect, RateSelect } from '../monitor/DeviceSelect.tsx';
import { DecodeSelect } from './DecodeSelect.tsx';
import { layoutChoices } from './layout-choices.ts';
import { RemoveRepair, SourceRepair } from './SourceRepair.tsx';
import { pickedTracks, TrackPicker } from './TrackPicker.tsx';
import { TrackSelect } from './TrackSelect.tsx';

const LAYOUT_HELP = 'Which speaker each channel is for. Change it when the source names no layout, or a wrong one.';
const HIGHEST_INPUT = 256;

export function FileDetails({ source }: { source: FileSource }): ReactElement | null {
  const { info, error } = useInspection(source) ?? {};
  const setLayout = (layout: string): void => editSource(source.id, { inputLayout: layout || null });
  if (error) {
    return (
      <Message text={brief(error)}>
        <Button icon={Link} help="Find the file in its new place" onClick={attempt(() => relinkSource(source))}>
          Relink…
        </Button>
        <Button icon={RefreshCw} label="Try again" onClick={attempt(() => retrySource(source))} />
        {source.inputLayout && <Button onClick={(): void => setLayout('')}>Use its own layout</Button>}
        {source.track && source.track !== 'default' && (
          <Button onClick={(): void => editSource(source.id, { track: 'default' })}>Use its default track</Button>
        )}
        <RemoveRepair source={source} />
      </Message>
    );
  }
  if (!info) return null;
  const stored = parseLayout(info.immersive?.storedLayout ?? info.layout);
  const isMonoSet = info.format.endsWith('mono files');
  const alone = isMonoSet || source.inputLayout === 'mono' ? [{ value: 'mono', label: 'This file alone' }] : [];
  const picked = info.trackNames ? pickedTracks(source) : null;
  const channelCount =
    (source.inputLayout === 'tracks' ? undefined : picked?.length) ?? info.storedChannels ?? info.channels;
  // Picks belong to the tracks, so they go when a file that is not a recorder's stops being read as tracks.
  const chooseLayout = (layout: string): void =>
    source.inputLayout === 'tracks' && picked
      ? editSource(source.id, { inputLayout: layout || null, track: null })
      : setLayout(layout);
  const own = `${formatLayout(stored.name)}, ${info.layoutAssumed ? 'assumed' : picked ? 'as picked' : 'from the file'}`;
  return (
    <>
      {info.audioTracks && <TrackSelect source={source} tracks={info.audioTracks} />}
      {(channelCount > 2 || picked || isMonoSet || source.inputLayout) && (
        <Field label="Layout" help={LAYOUT_HELP}>
          <LayoutSelect
            label="Source layout"
            help={LAYOUT_HELP}
            value={source.inputLayout ?? ''}
            channelCount={channelCount}
            extraOptions={[
              { value: '', label: source.inputLayout ? 'From the file' : own },
              ...alone,
              ...layoutChoices(channelCount),
            ]}
            onChange={chooseLayout}
          />
        </Field>
      )}
      {info.trackNames && !info.audioTracks && <TrackPicker source={source} names={info.trackNames} />}
      {info.immersive && <DecodeSelect source={source} immersive={info.immersive} />}
      <SourceRepair source={source} name={info.name} faults={info.faults} />
      {info.warnings.map((warning) => (
        <Message key={warning} kind="note" text={brief(warning).replace(`"${info.name}"`, 'It')} />
      ))}
    </>
  );
}

/** Reads `1, 2` or `3-8`. */
function parseChannels(text: string): number[] {
  const channels = text.split(/[\s,;]+/).flatMap((part) => {
    const [first, last = first] = part.split(/[-–]/).map(Number);
    return Array.from(
      { length: Math.min(MAX_CHANNELS + 1, Math.max(1, last - first + 1) || 1) },
      (_, step) => first + step,
    );
  });
  const isInput = (channel: number): boolean => Number.isInteger(channel) && channel >= 1 && channel <= HIGHEST_INPUT;
  if (channels.length <= MAX_CHANNELS && channels.every(isInput)) return channels;
  throw new Error(`"${text}" is not a list of inputs; give up to ${MAX_CHANNELS} numbers from 1, as in 1, 2 or 3-8.`);
}

const describeRecording = ({ recording }: EngineStatus): string =>
  recording ? `Recording ${formatTime(Math.floor(recording.seconds))} to ${fileName(recording.path)}` : '';

export function LiveDetails({ source }: { source: LiveSource }): ReactElement {
  const { id, deviceId, channels, inputLayout, sampleRate } = source;
  const setChannels = (text: string): void => {
    const chosen = parseChannels(text);
    editSource(id, { channels: chosen, inputLayout: chosen.length === channels.length ? inputLayout : null });
  };
  return (
    <>
      <Field label="Device">
        <DeviceSelect
          direction="inputs"
          deviceId={deviceId}
          onChange={(value): void => editSource(id, { deviceId: value })}
        />
      </Field>
      <Field label="Inputs">
        <TextField
          label="Input channels"
          help="The device’s inputs in the order of the layout, as in 1, 2 or 3-8."
          value={channels.join(', ')}
          onCommit={(text): void => attempt(() => setChannels(text))()}
        />
      </Field>
      {channels.length > 2 && (
        <Field label="Layout" help={LAYOUT_HELP}>
          <LayoutSelect
            label="Source layout"
            help={LAYOUT_HELP}
            value={inputLayout ?? ''}
            channelCount={channels.length}
            extraOptions={[{ value: '', label: `Usual for ${channels.length} channels` }]}
            onChange={(layout): void => editSource(id, { inputLayout: layout || null })}
          />
        </Field>
      )}
      <Field label="Rate">
        <RateSelect
          label="Input rate"
          automatic="The device’s own"
          sampleRate={sampleRate}
          onChange={(rate): void => editSource(id, { sampleRate: rate })}
        />
      </Field>
      <p className="source-recording ellipsis" ref={useLiveText(useEngine, describeRecording)} />
    </>
  );
}
