/** What the meters remember. It is kept here, not in a view, so that it goes on while a view is hidden. */
import { create } from 'zustand';
import type { Levels } from '../../../main/api/schemas/meters.ts';
import { subscribeWithSteps } from '../../drawing/use-live.ts';
import { tell } from '../../store/notices.ts';
import { useProject } from '../../store/project.ts';
import { LoudnessHistory } from '../analysis/loudness-history.ts';
import { advanceMeter, type ChannelMeter, isOver, restMeter, SILENT_METER } from './channel-meter.ts';

export type Side = 'input' | 'output';

export const channelMeters: Record<Side, readonly ChannelMeter[]> = { input: [], output: [] };
export const loudnessHistory = new LoudnessHistory();

/** The channels whose over light is on, and a count of resets: readers render only when one of these changes. */
export const useLatches = create(() => ({ input: [] as number[], output: [] as number[], resets: 0 }));

function advanceSide(side: Side, { peaks, rms }: Levels, stepS: number | null): void {
  const before = channelMeters[side].length === peaks.length ? channelMeters[side] : peaks.map(() => SILENT_METER);
  channelMeters[side] = before.map((meter, channel) =>
    stepS === null ? restMeter(meter) : advanceMeter(meter, peaks[channel], rms[channel], stepS),
  );
  const over = channelMeters[side].flatMap((meter, channel) => (isOver(meter) ? channel : []));
  if (over.join() !== useLatches.getState()[side].join()) useLatches.setState({ [side]: over });
}

export function clearPeaks(): void {
  channelMeters.input = [];
  channelMeters.output = [];
  useLatches.setState(({ resets }) => ({ input: [], output: [], resets: resets + 1 }));
}

function clearReadings(): void {
  loudnessHistory.clear();
  clearPeaks();
}

export function resetMeters(): void {
  clearReadings();
  tell('meters.reset', {});
}

subscribeWithSteps(({ playing, positionS, input, output, loudness }, stepS) => {
  advanceSide('input', input, playing ? stepS : null);
  advanceSide('output', output, playing ? stepS : null);
  if (playing) loudnessHistory.add(positionS, loudness.momentaryLufs, loudness.shortTermLufs);
});

useProject.subscribe((project, before) => {
  if (project.activeSourceId !== before.activeSourceId) clearReadings();
});
