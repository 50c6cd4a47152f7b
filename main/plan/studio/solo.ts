/** Solo and mute name the programme's channels, or groups of them. */
import { groupOf, type Layout, type Speaker } from '../../../dsp/core/layouts.ts';
import type { MonitorSettings } from '../../api/schemas/monitor.ts';

export const FOLD_LABELS: Partial<Record<MonitorSettings['listenTo'], string>> = {
  foldDown: 'Fold-down',
  mono: 'Mono',
};

/** A solo of speakers that this layout lacks silences nothing. */
export function audibleSpeakers(
  layout: Layout,
  { soloed, muted }: Pick<MonitorSettings, 'soloed' | 'muted'>,
): Speaker[] {
  const isIn = (names: readonly string[], speaker: Speaker): boolean =>
    names.includes(speaker.name) || names.includes(groupOf(speaker));
  const hasSolo = layout.speakers.some((speaker) => isIn(soloed, speaker));
  return layout.speakers.filter((speaker) => !isIn(muted, speaker) && (!hasSolo || isIn(soloed, speaker)));
}
