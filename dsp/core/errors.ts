/** A failure that the user can act on. Its message is a whole sentence with the cause and the fix. Exit status 1. */
export class PeriphonError extends Error {
  override name = 'PeriphonError';
}

/** A wrong call: an unknown name, or a value out of range. Exit status 2. */
export class UsageError extends PeriphonError {
  override name = 'UsageError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Edits between two names, a swap of neighbours counting as one. */
function editDistance(a: string, b: string): number {
  const table = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      table[i][j] = Math.min(
        table[i - 1][j] + 1,
        table[i][j - 1] + 1,
        table[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
      );
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        table[i][j] = Math.min(table[i][j], table[i - 2][j - 2] + 1);
      }
    }
  }
  return table[a.length][b.length];
}

/** The end of an error about a mistyped name: the nearest right one, and the choices. */
export function suggest(typed: string, names: readonly string[]): string {
  const lower = typed.slice(0, 64).toLowerCase();
  const bare = (text: string): string => text.toLowerCase().replace(/[-_. ]/g, '');
  const distanceTo = (name: string): number => {
    if (bare(name) === bare(lower)) return 0;
    return lower.length > 2 && name.toLowerCase().startsWith(lower) ? 0.5 : editDistance(lower, name.toLowerCase());
  };
  const nearest = [...names].sort((a, b) => distanceTo(a) - distanceTo(b))[0];
  const choices = `Choose from ${names.join(', ')}.`;
  const isClose = nearest !== undefined && distanceTo(nearest) <= Math.max(2, lower.length / 2);
  return isClose ? `Did you mean "${nearest}"? ${choices}` : choices;
}
