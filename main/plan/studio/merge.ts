/** Two windows, or two runs, can share one studio. Neither may undo the rooms and profiles that the other has set up. */
import type { Studio } from '../../api/schemas/studio.ts';

interface Setup {
  readonly id: string;
}

function mergeSetups<Item extends Setup>(
  before: readonly Item[],
  own: readonly Item[],
  stored: readonly Item[],
): Item[] {
  const find = (items: readonly Item[], { id }: Setup): Item | undefined => items.find((item) => item.id === id);
  const isUnchanged = (item: Item): boolean => JSON.stringify(item) === JSON.stringify(find(before, item));
  return [
    ...own.map((item) => (isUnchanged(item) ? (find(stored, item) ?? item) : item)),
    ...stored.filter((item) => !find(before, item) && !find(own, item)),
  ];
}

/** `own` was made from `before`. What it left alone, or never saw, is taken from `stored`. */
export function mergeStudios(before: Studio, own: Studio, stored: Studio): Studio {
  return {
    ...own,
    speakerSets: mergeSetups(before.speakerSets, own.speakerSets, stored.speakerSets),
    headphoneProfiles: mergeSetups(before.headphoneProfiles, own.headphoneProfiles, stored.headphoneProfiles),
  };
}
