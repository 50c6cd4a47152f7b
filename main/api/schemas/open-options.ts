/** How a file is to be read. It is passed whole from flags, projects and requests to `openAudio`. */
import type { z } from 'zod';
import type { openOptionsShape } from './open-options-shape.ts';

export type OpenOptions = Readonly<Partial<z.infer<z.ZodObject<typeof openOptionsShape>>>>;

const NAMES = Object.keys({ inputLayout: 0, track: 0, repair: 0, decodeTo: 0 } satisfies Record<
  keyof OpenOptions,
  0
>) as (keyof OpenOptions)[];

/** Only the options that are set, in a fixed order. Where several holders set one, the first wins. */
export function openOptionsOf(...holders: readonly (OpenOptions | undefined)[]): OpenOptions {
  const entries = NAMES.map((name) => [name, holders.find((holder) => (holder?.[name] ?? null) !== null)?.[name]]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
