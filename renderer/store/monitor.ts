/** How one listens at this moment. No file holds it and no undo changes it. */
import { create } from 'zustand';
import { channelNames } from '../../dsp/core/layouts.ts';
import type { MonitorSettings } from '../../main/api/schemas/monitor.ts';
import { usePlan } from './plan.ts';

type Listening = Pick<MonitorSettings, 'listenTo' | 'dim' | 'mute' | 'soloed' | 'muted' | 'heldSpeaker'>;

export const useListening = create<Listening>(() => ({
  listenTo: 'processed',
  dim: false,
  mute: false,
  soloed: [],
  muted: [],
  heldSpeaker: null,
}));

export function setListening(change: Partial<Listening>): void {
  useListening.setState(change);
}

/** Adds the speakers, or takes them out if all of them are in already. */
function toggled(list: readonly string[], names: readonly string[]): string[] {
  const others = list.filter((name) => !names.includes(name));
  return names.every((name) => list.includes(name)) ? others : [...others, ...names];
}

export function toggleSolo(names: readonly string[]): void {
  setListening({ soloed: toggled(useListening.getState().soloed, names) });
}

export function toggleMute(names: readonly string[]): void {
  setListening({ muted: toggled(useListening.getState().muted, names) });
}

/** Solos the channel before or after the soloed one, alone. */
export function stepSolo(step: 1 | -1): void {
  const names = channelNames(usePlan.getState().output);
  const from = names.indexOf(useListening.getState().soloed.at(-1) ?? '');
  setListening({ soloed: [names.at(from < 0 ? Math.min(step, 0) : (from + step) % names.length) as string] });
}

// A solo or a mute ends with its channel.
usePlan.subscribe(({ output }) => {
  const { soloed, muted } = useListening.getState();
  const exists = (name: string): boolean => channelNames(output).includes(name);
  if (![...soloed, ...muted].every(exists))
    setListening({ soloed: soloed.filter(exists), muted: muted.filter(exists) });
});
