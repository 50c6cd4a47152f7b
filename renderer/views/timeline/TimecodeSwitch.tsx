import type { ReactElement } from 'react';
import { type TimecodeRate, timecodeRateNear } from '../../../dsp/core/timecode.ts';
import type { SourceInfo } from '../../../main/api/schemas/sources.ts';
import { Button } from '../../controls/Button.tsx';
import { Select } from '../../controls/Select.tsx';
import { useSettings } from '../../store/settings.ts';
import { clockOf, describeRate, useAssumedRate } from '../../store/timecode.ts';

const RATES = [23.976, 24, 25, 29.97, -29.97, 30].map(
  (rate) => timecodeRateNear(Math.abs(rate), rate < 0) as TimecodeRate,
);

export function TimecodeSwitch({ info }: { info: SourceInfo }): ReactElement | null {
  const isOn = useSettings((settings) => settings.showsTimecode === true);
  const assumed = useAssumedRate();
  if (!clockOf(info)) return null;
  return (
    <>
      {isOn && !info.timecodeRate && (
        <Select
          label="Timecode rate"
          help="The file gives its start time, but no frame rate."
          value={describeRate(assumed)}
          options={RATES.map(describeRate).map((label) => ({ value: label, label }))}
          onChange={(label): void => useAssumedRate.setState(RATES.find((rate) => describeRate(rate) === label) ?? {})}
        />
      )}
      <Button
        variant="quiet"
        help="Show the source’s timecode in the clock and the ruler"
        pressed={isOn}
        onClick={(): void => useSettings.setState({ showsTimecode: !isOn })}
      >
        Timecode
      </Button>
    </>
  );
}
