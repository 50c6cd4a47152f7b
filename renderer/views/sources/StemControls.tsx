/** What a source has only as a stem of a mix. */
import type { ReactElement } from 'react';
import { MAX_TIME_S } from '../../../dsp/core/limits.ts';
import type { FileSource } from '../../../main/api/schemas/sources.ts';
import { attempt } from '../../actions/commands.ts';
import { editFile } from '../../actions/source-chains.ts';
import { Button } from '../../controls/Button.tsx';
import { Field } from '../../controls/Field.tsx';
import type { NumberScale } from '../../controls/number-scale.ts';
import { Slider } from '../../controls/Slider.tsx';
import { TextField } from '../../controls/TextField.tsx';
import { formatTime, parseTime } from '../../format.ts';
import { useMix } from '../../store/plan.ts';

const GAIN_SCALE: NumberScale = { min: -60, max: 12, step: 0.1, unit: 'dB' };
const START_HELP = 'Where the stem starts in the mix. Leave it empty to go by the file’s time reference.';

export function StemSwitches({ source: { id, solo, mute }, name }: { source: FileSource; name: string }): ReactElement {
  return (
    <>
      <Button
        className="stem-switch solo"
        label={`Solo stem ${name}`}
        help="Solo this stem"
        pressed={solo === true}
        onClick={(): void => editFile('solo of a stem', id, { solo: solo ? undefined : true })}
      >
        S
      </Button>
      <Button
        className="stem-switch mute"
        label={`Mute stem ${name}`}
        help="Mute this stem"
        pressed={mute === true}
        onClick={(): void => editFile('mute of a stem', id, { mute: mute ? undefined : true })}
      >
        M
      </Button>
    </>
  );
}

export function StemFields({ source: { id, gainDb = 0 } }: { source: FileSource }): ReactElement {
  const startS = useMix(({ mix }) => (mix?.stems[id]?.startFrame ?? 0) / (mix?.sampleRate ?? 1));
  const setStart = (text: string): void => {
    const timeS = text === '' ? undefined : parseTime(text);
    if (timeS !== undefined && !(timeS >= 0 && timeS <= MAX_TIME_S))
      throw new Error(
        `"${text}" is not a start time; give minutes and seconds from the start of the mix, as in 1:02.5.`,
      );
    editFile('start of a stem', id, { startS: timeS });
  };
  return (
    <>
      <Field label="Gain">
        <Slider
          label="Stem gain"
          help="The stem’s level in the mix, after its own chain."
          scale={GAIN_SCALE}
          value={gainDb}
          defaultValue={0}
          onChange={(value): void => editFile('gain of a stem', id, { gainDb: value || undefined })}
        />
      </Field>
      <Field label="Start">
        <TextField
          label="Stem start"
          help={START_HELP}
          value={formatTime(startS, 3)}
          onCommit={(text): void => attempt(() => setStart(text))()}
        />
      </Field>
    </>
  );
}
