/** Schemas and `JSON.stringify` recurse, so data from outside has its depth checked before they see it. */

const MAX_NESTING = 64;

export const TOO_DEEP = `its lists and objects are nested deeper than the limit of ${MAX_NESTING} levels`;

const isContainer = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);

/** It works a level at a time, so it takes any depth, and data that contains itself. */
export function isNestedTooDeep(data: unknown): boolean {
  if (!isContainer(data)) return false;
  let level = new Set([data]);
  for (let depth = 0; level.size > 0; depth++) {
    if (depth === MAX_NESTING) return true;
    const next = new Set<object>();
    for (const container of level) for (const item of Object.values(container)) if (isContainer(item)) next.add(item);
    level = next;
  }
  return false;
}
