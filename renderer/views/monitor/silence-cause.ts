/** Silence under moving meters that comes from the signal, which the engine's plan cannot foresee. */
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { isLfe, type Speaker } from '../../../dsp/core/layouts.ts';
import { dbToGain } from '../../../dsp/core/units.ts';
import { type MeterFrame, SILENT_DBFS } from '../../../main/api/schemas/meters.ts';
import type { MonitorSettings } from '../../../main/api/schemas/monitor.ts';
import { audibleSpeakers, FOLD_LABELS } from '../../../main/plan/studio/solo.ts';

/** Well above the threshold of silence, so that the end of a fade is not taken for a signal that was lost. */
const MOVING_PEAK = dbToGain(SILENT_DBFS + 30);
/** A deeper cut passes for silence. */
const DEEP_CUT_DB = -40;

const namesOf = (speakers: readonly Speaker[]): string => speakers.map(({ name }) => name).join(', ');

export function silenceCause(
  { playing, input, output, matchGainDb, monitorSilentS }: MeterFrame,
  { listenTo, soloed, muted }: Pick<MonitorSettings, 'listenTo' | 'soloed' | 'muted'>,
): string | null {
  const isSource = listenTo === 'source';
  const { layout: layoutText, peaks } = isSource ? input : output;
  if (!playing || peaks.every((peak) => peak < MOVING_PEAK)) return null;
  if (matchGainDb < DEEP_CUT_DB) return 'Match has turned this down to the level of the chain’s output.';
  if (monitorSilentS === 0) return null;
  const layout = parseLayout(layoutText);
  const audible = audibleSpeakers(layout, { soloed: isSource ? [] : soloed, muted });
  if (audible.length === 0) return null;
  const sounding = audible.filter((speaker) => peaks[layout.speakers.indexOf(speaker)] >= MOVING_PEAK);
  if (sounding.length === 0) return `There is no signal on ${namesOf(audible)}, and nothing else is on.`;
  const fold = FOLD_LABELS[listenTo];
  const mains = sounding.filter((speaker) => !isLfe(speaker));
  if (fold && mains.length === 0) return `Only ${namesOf(sounding)} has a signal, and ${fold} leaves it out.`;
  if (fold && mains.length > 1) return `The signals on ${namesOf(mains)} cancel in ${fold}.`;
  return `The signal on ${namesOf(sounding)} reaches no output.`;
}
