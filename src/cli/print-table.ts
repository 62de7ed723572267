/** Prints rows in aligned columns. Control characters are dropped, so that no cell can drive the terminal. */
export function printTable(headings: string[], rows: string[][]): void {
  const lines = [headings, ...rows].map((row) =>
    row.map((cell) => cell.replace(/[\p{Cc}\p{Bidi_Control}]/gu, ' ')),
  );
  const widths = headings.map((_, column) =>
    lines.reduce((width, row) => Math.max(width, row[column]?.length ?? 0), 0),
  );
  for (const row of lines)
    console.log(
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    );
}
