/** Works out what the monitor does, from the settings, the chain's plan and the device. */
import { isLfe, type Speaker } from '../../../../dsp/core/layouts.ts';
import type { Matrix } from '../../../../dsp/core/params.ts';
import type { ChainPlan } from '../../../../dsp/core/plan.ts';
import type { Device } from '../../../api/schemas/engine.ts';
import type { MonitorSettings, OutputSettings } from '../../../api/schemas/monitor.ts';
import { audibleSpeakers, FOLD_LABELS } from '../../../plan/studio/solo.ts';
import type { MonitorMix } from '../../realtime/monitor.ts';
import { comparisonsOn } from './comparisons.ts';
import { type Destination, destinationOf } from './destination.ts';

export interface MonitorPlan extends MonitorMix, Destination {
  /** Why nothing can be heard, if solo, mute or the route leave nothing. */
  readonly silence: string | null;
}

export interface MonitorRequest {
  readonly settings: MonitorSettings;
  readonly routes: OutputSettings['routes'];
  /** With the outputs that can really be had. */
  readonly device: Device;
}

const namesOf = (speakers: readonly Speaker[]): string => speakers.map(({ name }) => name).join(', ');

function whySilent(
  audible: readonly Speaker[],
  heard: Matrix,
  to: Destination,
  settings: MonitorSettings,
): string | null {
  if (audible.length === 0) {
    if (settings.listenTo === 'source') return 'Every channel of the source is muted.';
    return settings.soloed.length > 0 ? 'Every soloed channel is muted.' : 'Every channel is muted.';
  }
  const fed = to.room.speakers.filter((_, row) => heard[row].some((gain) => gain !== 0));
  if (fed.length === 0) {
    const cause = FOLD_LABELS[settings.listenTo] ?? 'this room';
    return `Only ${namesOf(audible)} is on, and ${cause} leaves it out.`;
  }
  if (settings.output === 'headphones') {
    if (fed.every(isLfe) && settings.binaural.lfeDb === null)
      return 'Only the LFE is on, and the headphones have it off.';
    return to.route.flat().some(Boolean) ? null : 'The route gives the headphones no output.';
  }
  const isRouted = (speaker: Speaker): boolean => to.route.some((row) => row[to.room.speakers.indexOf(speaker)] !== 0);
  return fed.some(isRouted) ? null : `The route gives ${namesOf(fed)} no output.`;
}

/** Solo and mute act on channels, before any fold-down. Solos are of the chain's output, so Source ignores them. */
export function planMonitor(chain: ChainPlan, request: MonitorRequest): MonitorPlan {
  const { settings } = request;
  const destination = destinationOf(chain, request);
  const comparisons = comparisonsOn(destination.place, chain);
  const isSource = settings.listenTo === 'source';
  const layout = isSource ? chain.input : chain.output;
  const audible = audibleSpeakers(layout, isSource ? { ...settings, soloed: [] } : settings);
  const firstColumn = isSource ? 0 : chain.input.speakers.length;
  const heard = comparisons[settings.listenTo].map((row) =>
    row.map((gain, column) => (audible.includes(layout.speakers[column - firstColumn]) ? gain : 0)),
  );
  return { ...destination, settings, comparisons, heard, silence: whySilent(audible, heard, destination, settings) };
}
