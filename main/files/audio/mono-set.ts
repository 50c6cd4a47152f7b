/** Mono files named for their speakers (`Mix.L.wav`, `Mix.R.wav`, …), read as one source. */
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { PeriphonError } from '../../../dsp/core/errors.ts';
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

function splitName(name: string): { stem: string; speaker: string; extension: string } | null {
  const [, stem, label = '', extension] = /^(.+[._ -])([a-z]{1,6})(\.\w+)$/is.exec(name) ?? [];
  const speaker = speakerNamed(label);
  return speaker ? { stem, speaker, extension } : null;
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
    `"${name}" was put together from ${members.length} mono files (${labels}); to open one alone, set the input layout to mono.`,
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
  const own = splitName(basename(path));
  if (!own) return [];
  return (await readdir(dirname(path)).catch((): string[] => [])).flatMap((name) => {
    const parts = splitName(name);
    return parts?.stem === own.stem && parts.extension === own.extension ? [{ name, speaker: parts.speaker }] : [];
  });
}

/** The set that this file belongs to, opened; `null` unless it has mono siblings that include a left and a right. */
export async function openMonoSet(path: string): Promise<MonoSet | null> {
  const own = splitName(basename(path));
  if (!own) return null;
  const siblings = await findSiblings(path);
  const speakers = siblings.map((sibling) => sibling.speaker);
  const found = ['L', 'R', own.speaker].every((name) => speakers.includes(name)) && storedFromNames(speakers);
  if (!found) return null;
  const ordered = found.order.map((_, place) => siblings[found.order.indexOf(place)]);
  const paths = ordered.map((sibling) => join(dirname(path), sibling.name));
  const name = own.stem.slice(0, -1) + own.extension;
  const members: Decoder[] = [];
  let set: MonoSet | null = null;
  try {
    for (const member of paths) {
      members.push(await openDecoder(member));
      if (members.at(-1)?.header.channels !== 1) return null;
    }
    const stored = { layout: found.layout, order: paths.map((_, place) => place) };
    set = { name, paths, decoder: combine(name, members, stored, ordered.map(({ speaker }) => speaker).join(' ')) };
    return set;
  } finally {
    if (!set) for (const member of members) await member.close();
  }
}
