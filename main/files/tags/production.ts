/** Keeps the text of `bext` and iXML in formats that have no such chunks. */
import type { Metadata } from '../audio/metadata.ts';
import { addFallback, decodeText, emptyTags, type Tags, type TextTag } from './tags.ts';

/** The text fields of a `bext` chunk: a tag's name, and where the field starts and ends. */
const BEXT_FIELDS = [
  ['BWF_DESCRIPTION', 0, 256],
  ['BWF_ORIGINATOR', 256, 288],
  ['BWF_ORIGINATOR_REFERENCE', 288, 320],
  ['BWF_ORIGINATION_DATE', 320, 330],
  ['BWF_ORIGINATION_TIME', 330, 338],
] as const;

/** For a format with no `bext` chunk, or no iXML either: the tags, with those chunks' text added. */
export function withProductionTags({ tags, origin, fields = {} }: Metadata, holdsIxml: boolean): Tags {
  const all = tags ? { ...tags, text: [...tags.text] } : emptyTags();
  const bext = BEXT_FIELDS.map(
    ([name, start, end]): TextTag => [name, origin ? decodeText(origin.subarray(start, end)) : ''],
  );
  addFallback(all, [...bext, ...(holdsIxml ? [] : Object.entries(fields))]);
  return all;
}
