/** Results go to standard output; messages go to standard error. */

/** One object a line. JSON writes an infinite level, that of silence, as `null`. */
export function printJson(value: object): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

/** Prints rows in aligned columns. */
export function printTable(rows: readonly (readonly string[])[]): void {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column].length))) ?? [];
  for (const row of rows)
    console.log(
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    );
}

export function printWarning(message: string): void {
  console.error(`Warning: ${message}`);
}

/** Among many files, a message has to say which one it is about. */
export function aboutFile(path: string, message: string): string {
  return message.startsWith('"') || message.includes(`"${path}"`) ? message : `"${path}": ${message}`;
}
