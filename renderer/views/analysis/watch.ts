/** Which channels' spectra are shown, and telling the engine so. */
import { useEffect } from 'react';
import { create } from 'zustand';
import { channelNames, groupOf, type Layout } from '../../../dsp/core/layouts.ts';
import { usePlan } from '../../store/plan.ts';
import { setWatch } from '../../store/watch.ts';
import type { Side } from '../meters/readings.ts';

/** By name, so that a choice outlasts a change of layout. `null` until the user chooses. */
const useChosenNames = create<Record<Side, readonly string[] | null>>(() => ({ input: null, output: null }));

/** One input; the centre, and one output of each group but the LFE. */
function usualNames(side: Side, { speakers }: Layout): string[] {
  if (side === 'input') return [speakers[0].name];
  const groups = speakers.map(groupOf);
  return speakers
    .filter(({ name }, index) => name === 'C' || (groups[index] !== 'lfe' && groups.indexOf(groups[index]) === index))
    .map(({ name }) => name);
}

export function toggleSpectrum(side: Side, name: string): void {
  const names = useChosenNames.getState()[side] ?? usualNames(side, usePlan.getState()[side]);
  useChosenNames.setState({
    [side]: names.includes(name) ? names.filter((other) => other !== name) : [...names, name],
  });
}

/** The channels to draw. While the caller is mounted, the engine measures them and the correlations. */
export function useSpectrumChannels(): Record<Side, readonly number[]> {
  const plan = usePlan();
  const chosen = useChosenNames();
  const channelsOf = (side: Side): number[] => {
    const names = chosen[side] ?? usualNames(side, plan[side]);
    return channelNames(plan[side]).flatMap((name, channel) => (names.includes(name) ? channel : []));
  };
  const [input, output] = [channelsOf('input'), channelsOf('output')];
  const watched = JSON.stringify({ spectrumInputs: input, spectrumOutputs: output, correlations: true });
  useEffect(() => setWatch(JSON.parse(watched)), [watched]);
  useEffect(() => (): void => setWatch({ spectrumInputs: [], spectrumOutputs: [], correlations: false }), []);
  return { input, output };
}
