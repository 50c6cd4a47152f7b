/** How a programme's channels play on the speakers that a room has. */
import { panGains } from '../../../dsp/blocks/panning.ts';
import { counterpartOf, foldDownMatrix } from '../../../dsp/core/fold-down.ts';
import { channelNames, isElevated, isLfe, type Layout, type Speaker } from '../../../dsp/core/layouts.ts';
import type { Matrix } from '../../../dsp/core/params.ts';
import { wrapDeg } from '../../../dsp/core/units.ts';

/** A wider pair makes no stable phantom image, so the channel is folded instead. */
const WIDEST_PAIR_DEG = 90;
/** Above this a channel's azimuth says little. */
const OVERHEAD_DEG = 60;

export interface Placement {
  /** A row for each speaker of the room, a column for each channel. */
  readonly matrix: Matrix;
  /** What became of each channel that has no speaker of its own, as a clause. */
  readonly changes: readonly string[];
}

/** Between the two speakers on either side of the channel, in its own layer. */
function pannedGains(channel: Speaker, room: Layout): number[] | null {
  if (Math.abs(channel.elevationDeg) > OVERHEAD_DEG) return null;
  const layer = room.speakers.filter(
    (speaker) =>
      !isLfe(speaker) &&
      isElevated(speaker) === isElevated(channel) &&
      Math.abs(speaker.elevationDeg - channel.elevationDeg) <= 40 &&
      Math.abs(speaker.elevationDeg) <= OVERHEAD_DEG,
  );
  const offsetsDeg = layer.map(({ azimuthDeg }) => wrapDeg(azimuthDeg - channel.azimuthDeg));
  const nearestDeg = (side: number): number =>
    Math.min(...offsetsDeg.map((deg) => side * deg).filter((deg) => deg > 0));
  if (nearestDeg(1) + nearestDeg(-1) > WIDEST_PAIR_DEG) return null;
  const gains = panGains({ name: '', speakers: layer }, channel.azimuthDeg);
  return room.speakers.map((speaker) => gains[layer.indexOf(speaker)] ?? 0);
}

/** The speakers that do this channel's job. One LFE channel is shared among all the subwoofers. */
function ownSpeakers(channel: Speaker, programme: Layout, room: Layout): Speaker[] {
  if (isLfe(channel) && programme.speakers.filter(isLfe).length === 1) return room.speakers.filter(isLfe);
  // A room's only main speaker plays the mono fold-down, whatever its name.
  if (!isLfe(channel) && room.speakers.filter((speaker) => !isLfe(speaker)).length === 1) return [];
  const own = room.speakers.find(({ name }) => name === channel.name) ?? counterpartOf(channel, programme, room);
  return own ? [own] : [];
}

/** By name first. A channel that the room lacks is panned between a close pair, or else folded as in a downmix. */
export function placeOnRoom(programme: Layout, room: Layout): Placement {
  const folded = foldDownMatrix(programme, room);
  const changes: string[] = [];
  const columns = programme.speakers.map((channel, column) => {
    const own = ownSpeakers(channel, programme, room);
    const isShared = own.length === 1 && own[0].name !== channel.name && channelNames(programme).includes(own[0].name);
    if (isShared) changes.push(`${channel.name} is folded into ${own[0].name}`);
    if (own.length > 0) return room.speakers.map((speaker) => (own.includes(speaker) ? 1 / own.length : 0));
    const panned = isLfe(channel) ? null : pannedGains(channel, room);
    const gains = panned ?? folded.map((row) => row[column]);
    const names = room.speakers.filter((_, row) => gains[row] !== 0).map(({ name }) => name);
    if (names.length === 0) changes.push(`${channel.name} is left out`);
    else if (names.join() !== channel.name)
      changes.push(`${channel.name} is ${panned ? 'panned between' : 'folded into'} ${names.join(' and ')}`);
    return gains;
  });
  return { matrix: room.speakers.map((_, row) => columns.map((gains) => gains[row])), changes };
}
