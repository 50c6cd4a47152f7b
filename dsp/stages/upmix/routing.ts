/** Which inputs form pairs, and which speakers each pair may fill. It follows from the two layouts alone. */
import { searchedChannels } from '../../blocks/speech/channels.ts';
import { counterpartOf, foldDownMatrix } from '../../core/fold-down.ts';
import { parseLayout } from '../../core/layout-text.ts';
import { isElevated, isLfe, type Layout, sideOf } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';

/** The most that two speakers may differ from mirror images and still form a pair. */
const PAIR_TOLERANCE_DEG = 45;

export interface Pair {
  /** Input channels. A mono input is a pair of one channel with itself. */
  readonly inputs: readonly [number, number];
  /** The output speakers that fold down to this pair. */
  readonly members: readonly number[];
  /** For each of the two, the members that stand for it: its own speaker, or else all that fold down to it. */
  readonly homes: readonly [readonly number[], readonly number[]];
  /** The members that have a decorrelated signal of their own. */
  readonly decorrelated: readonly number[];
  /** The pair's columns in the steady matrix: its two diffuse parts, then its decorrelated signals. */
  readonly columns: readonly number[];
}

export interface Routing {
  readonly pairs: readonly Pair[];
  /** For each input, as in `Pair`. It is empty for an input that has no speaker, and has to be folded into others. */
  readonly homes: readonly (readonly number[])[];
  readonly columnNames: readonly string[];
}

const STEREO = parseLayout('2.0');

const isMono = (layout: Layout): boolean => layout.speakers.length === 1;

/** The layout whose channels the pairs' `homes` and fold-down rows refer to. */
export const pairedLayout = (input: Layout): Layout => (isMono(input) ? STEREO : input);

/** Whether a channel that can carry speech is split. If none is, the speech stays where it is anyway. */
export const splitsDialogue = ({ pairs }: Routing, input: Layout): boolean =>
  pairs.some(({ inputs }) => searchedChannels(input).includes(inputs[0]));

function homesOf(input: Layout, output: Layout, fold: Matrix): number[][] {
  const own = input.speakers.map((speaker, channel) => {
    const counterpart = counterpartOf(speaker, input, output);
    const index = counterpart ? output.speakers.indexOf(counterpart) : -1;
    return fold[channel][index] > 0 ? index : -1;
  });
  return own.map((index, channel) =>
    index >= 0
      ? [index]
      : [...fold[channel].keys()].filter((speaker) => fold[channel][speaker] > 0 && !own.includes(speaker)),
  );
}

function mirroredChannels(layout: Layout, homes: readonly (readonly number[])[]): [number, number][] {
  const channels = [...layout.speakers.keys()].filter((channel) => homes[channel].length > 0);
  const rights = new Set(channels.filter((channel) => sideOf(layout.speakers[channel]) < 0));
  const pairs: [number, number][] = [];
  for (const left of channels.filter((channel) => sideOf(layout.speakers[channel]) > 0)) {
    const skewDeg = (right: number): number =>
      isElevated(layout.speakers[left]) === isElevated(layout.speakers[right])
        ? Math.abs(layout.speakers[left].azimuthDeg + layout.speakers[right].azimuthDeg)
        : 360;
    const [right] = [...rights]
      .filter((channel) => skewDeg(channel) <= PAIR_TOLERANCE_DEG)
      .sort((a, b) => skewDeg(a) - skewDeg(b));
    if (rights.delete(right)) pairs.push([left, right]);
  }
  return pairs;
}

export function routeUpmix(input: Layout, output: Layout): Routing {
  const paired = pairedLayout(input);
  const fold = foldDownMatrix(output, paired);
  const homes = homesOf(paired, output, fold);
  const taken = new Set(homes.flat());
  const found = mirroredChannels(paired, homes).flatMap(([left, right]) => {
    const extras = [...output.speakers.keys()].filter(
      (speaker) =>
        !taken.has(speaker) && !isLfe(output.speakers[speaker]) && fold[left][speaker] + fold[right][speaker] > 0,
    );
    for (const speaker of extras) taken.add(speaker);
    const members = [...new Set([...homes[left], ...homes[right], ...extras])].sort((a, b) => a - b);
    const decorrelated = members.filter((speaker) => speaker !== homes[left][0] && speaker !== homes[right][0]);
    // A pair with no new speaker has nothing to gain from the split, and passes as it is.
    const isWorthSplitting = (decorrelated.length > 0 || isMono(input)) && homes[left][0] !== homes[right][0];
    return isWorthSplitting ? [{ left, right, members, decorrelated }] : [];
  });
  const columnNames = found.flatMap(({ left, right }) => [paired.speakers[left].name, paired.speakers[right].name]);
  const pairs = found.map(
    ({ left, right, members, decorrelated }, index): Pair => ({
      inputs: isMono(input) ? [0, 0] : [left, right],
      members,
      homes: [homes[left], homes[right]],
      decorrelated,
      columns: [
        2 * index,
        2 * index + 1,
        ...decorrelated.map((speaker) => columnNames.push(`~${output.speakers[speaker].name}`) - 1),
      ],
    }),
  );
  return { pairs, homes: isMono(input) ? homesOf(input, output, foldDownMatrix(output, input)) : homes, columnNames };
}
