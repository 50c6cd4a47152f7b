/** Where a layout carries dialogue. */

import { counterpartOf } from '../../core/fold-down.ts';
import { parseLayout } from '../../core/layout-text.ts';
import { isElevated, isLfe, type Layout, sideOf } from '../../core/layouts.ts';

/** Channel numbers, from 0. */
export interface FrontChannels {
  /** Left and right, or none. */
  readonly pair: readonly number[];
  /** One or none. */
  readonly centre: readonly number[];
}

const STEREO = parseLayout('2.0');
/** Beside a centre, left and right count this much, because they mostly carry music and effects. */
const PAIR_BESIDE_CENTRE = 0.25;

export function frontChannels(layout: Layout): FrontChannels {
  const { speakers } = layout;
  const mains = STEREO.speakers.flatMap((speaker) => counterpartOf(speaker, STEREO, layout) ?? []);
  const centre = speakers.findIndex(
    (speaker) => !isLfe(speaker) && !isElevated(speaker) && sideOf(speaker) === 0 && Math.abs(speaker.azimuthDeg) < 90,
  );
  return {
    pair: mains.length === 2 ? mains.map((speaker) => speakers.indexOf(speaker)) : [],
    centre: centre < 0 ? [] : [centre],
  };
}

/** The gain of each channel in the signal that is searched for speech. A layout with no front is searched as a whole. */
export function speechSearchGains(layout: Layout): number[] {
  const { pair, centre } = frontChannels(layout);
  return layout.speakers.map((speaker, channel) => {
    if (centre.includes(channel)) return 1;
    if (pair.includes(channel)) return centre.length > 0 ? PAIR_BESIDE_CENTRE : 0.5;
    return pair.length + centre.length > 0 || isLfe(speaker) ? 0 : 1;
  });
}

export const searchedChannels = (layout: Layout): number[] =>
  speechSearchGains(layout).flatMap((gain, channel) => (gain === 0 ? [] : channel));
