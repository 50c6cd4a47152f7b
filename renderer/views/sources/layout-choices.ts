/** What a source's channels can be declared to be, besides the standard layouts in WAV order. */
import { ambisonicOrderFor } from '../../../dsp/core/channel-sets.ts';
import { STANDARD_LAYOUTS } from '../../../dsp/core/layouts.ts';
import { FUMA_CHANNEL_COUNTS } from '../../../main/files/audio/ambisonic-formats.ts';
import { inOrder } from '../../../main/files/audio/channel-order.ts';
import type { Option } from '../../controls/Select.tsx';

const ORDERS = [
  { order: 'film', label: 'film order', group: 'Film order (L C R …)' },
  { order: 'atmos', label: 'Atmos order', group: 'Atmos order (sides first)' },
] as const;

export function layoutChoices(channelCount: number): Option[] {
  const fitting = STANDARD_LAYOUTS.filter(({ speakers }) => speakers.length === channelCount);
  const reordered = ORDERS.flatMap(({ order, label, group }) =>
    fitting
      .filter((layout) => inOrder(order, layout).order.some((place, channel) => place !== channel))
      .map(({ name }) => ({ value: `${name}:${order}`, label: `${name}, ${label}`, group })),
  );
  const others = [
    ambisonicOrderFor(channelCount) !== null && { value: 'ambix', label: 'AmbiX (W Y Z X)' },
    FUMA_CHANNEL_COUNTS.includes(channelCount) && { value: 'fuma', label: 'FuMa (W X Y Z)' },
    channelCount > 1 && { value: 'tracks', label: 'Separate tracks' },
  ];
  return [...reordered, ...others.flatMap((option) => (option ? { ...option, group: 'Not speakers' } : []))];
}
