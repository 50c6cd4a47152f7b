/** Mono files named for their speakers (`Mix.L.wav`, `Mix.R.wav`, …), read as one source. */
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { storedFromAmbisonicNames } from './ambisonic-formats.ts';
import { type StoredLayout, speakerNamed, storedFromNames } from './channel-order.ts';
import type { Decoder } from './decoder.ts';
import { openDecoder } from './open-decoder.ts';

export interface MonoSet {
  /** What the names share, without the speaker: `Mix.wav`. */
  readonly name: string;
  /** In the layout's order. */
  readonly paths: readonly string[];
  readonly decoder: Decoder;
}

interface SplitName {
  /** With the separator before the speaker. */
  readonly stem: string;
  readonly speaker: string;
  /** With the bracket after the speaker, if there is one. */
  readonly extension: string;
}

const channelNamed = (label: string): string | undefined =>
  /^ACN\d\d?$/i.test(label) ? label.toUpperCase() : speakerNamed(label);

/** Each way to read the name, the longest speaker first: `Mix_Front_Left` may also be `Mix_Front`'s left. */
function splitName(name: string): SplitName[] {
  const [, base = '', extension] = /^(.+?)([)\]]?\.\w+)$/s.exec(name) ?? [];
  return [...base.matchAll(/[._ ([-](?=[a-z])/gi)].flatMap(({ index }) => {
    const speaker = index > 0 ? channelNamed(base.slice(index + 1)) : undefined;
    return speaker ? [{ stem: base.slice(0, index + 1), speaker, extension }] : [];
  });
}

/** Some programs number the files as well: `Mix_01_L.wav`, `Mix_02_R.wav`. */
const withoutNumber = (stem: string): string => stem.replace(/([._ -])\d\d?[._ -]+$/, '$1');

interface Sibling {
  readonly name: string;
  readonly speaker: string;
  readonly stem: string;
}

/** The groups that a file may belong to, the likeliest first. */
async function groupsOf(path: string): Promise<{ own: SplitName; siblings: Sibling[] }[]> {
  const readings = splitName(basename(path));
  if (readings.length === 0) return [];
  const names = await readdir(dirname(path)).catch((): string[] => []);
  const all = names.flatMap((name) => splitName(name).map((parts) => ({ name, ...parts })));
  const group = (own: SplitName, stemOf: (stem: string) => string): Sibling[] =>
    all.filter(({ stem, extension }) => stemOf(stem) === stemOf(own.stem) && extension === own.extension);
  const numbered = readings.map((own) => ({
    own: { ...own, stem: withoutNumber(own.stem) },
    siblings: group(own, withoutNumber),
  }));
  return [
    ...readings.map((own) => ({ own, siblings: group(own, (stem) => stem) })),
    // Takes are numbered too, so a numbered set needs more than a left and a right, each with a number of its own.
    ...numbered.filter(
      ({ siblings }) => siblings.length > 2 && new Set(siblings.map(({ stem }) => stem)).size === siblings.length,
    ),
  ];
}

function layoutOfGroup(siblings: readonly Sibling[]): StoredLayout | null {
  const speakers = siblings.map(({ speaker }) => speaker);
  const hasPair = speakers.includes('L') && speakers.includes('R');
  return hasPair ? storedFromNames(speakers) : storedFromAmbisonicNames(speakers.filter((name) => name.length > 1));
}

function combine(name: string, members: readonly Decoder[], stored: StoredLayout, labels: string): Decoder {
  const headers = members.map((member) => member.header);
  if (headers.some((header) => header.sampleRate !== headers[0].sampleRate)) {
    throw new PeriphonError(
      `The mono files of "${name}" (${labels}) differ in sample rate; export them again, or open one alone with --input-layout mono.`,
    );
  }
  const lengths = headers.map((header) => header.frames);
  const frames = lengths.includes(null) ? null : Math.max(...(lengths as number[]));
  const notes = [
    `"${name}" was opened as a multi-mono set of ${members.length} files (${labels}); to open one alone, set the input layout to mono.`,
  ];
  if (new Set(lengths).size > 1)
    notes.push(`The mono files of "${name}" differ in length, so the shorter ones end in silence.`);
  return {
    header: {
      ...headers[0],
      format: `${headers[0].format}, ${members.length} mono files`,
      channels: members.length,
      frames,
      stored,
      isInteger: headers.every((header) => header.isInteger),
      metadata: { ...headers[0].metadata, trackNames: undefined },
    },
    get warnings(): Set<string> {
      return new Set([...notes, ...members.flatMap((member) => [...member.warnings])]);
    },
    async read(rows, wanted): Promise<number> {
      let longest = 0;
      for (const [index, member] of members.entries()) {
        const count = await member.read([rows[index]], wanted);
        rows[index].fill(0, count, wanted);
        longest = Math.max(longest, count);
      }
      return longest;
    },
    async seek(frame): Promise<void> {
      for (const member of members) await member.seek(frame);
    },
    async close(): Promise<void> {
      for (const member of members) await member.close();
    },
  };
}

/** The files whose names put them in one set with this one, whether or not it exists itself. */
export async function findSiblings(path: string): Promise<{ name: string; speaker: string }[]> {
  return (await groupsOf(path))[0]?.siblings.map(({ name, speaker }) => ({ name, speaker })) ?? [];
}

/** The set that this file belongs to, opened; `null` unless it has mono siblings that include a left and a right. */
export async function openMonoSet(path: string): Promise<MonoSet | null> {
  const groups = (await groupsOf(path)).map((group) => ({ ...group, found: layoutOfGroup(group.siblings) }));
  const group = groups.find(
    ({ found, siblings }) =>
      found?.order.length === siblings.length && siblings.some(({ name }) => name === basename(path)),
  );
  if (!group?.found) return null;
  const { own, siblings, found } = group;
  const ordered = found.order.map((_, place) => siblings[found.order.indexOf(place)]);
  const paths = ordered.map((sibling) => join(dirname(path), sibling.name));
  const name = own.stem.replace(/(?<=.)[._ ([-]+$/, '') + own.extension.replace(/^[)\]]/, '');
  const members: Decoder[] = [];
  let set: MonoSet | null = null;
  try {
    for (const member of paths) {
      members.push(await openDecoder(member));
      if (members.at(-1)?.header.channels !== 1) return null;
    }
    const stored: StoredLayout = { layout: found.layout, order: paths.map((_, place) => place), isNamed: true };
    set = { name, paths, decoder: combine(name, members, stored, ordered.map(({ speaker }) => speaker).join(' ')) };
    return set;
  } finally {
    if (!set) for (const member of members) await member.close();
  }
}
