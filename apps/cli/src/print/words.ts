import { stripVTControlCharacters } from "node:util";

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Rows as lines of aligned columns. Those whose positions are in `numeric` are aligned on the right. */
export function aligned(rows: readonly (readonly string[])[], numeric: readonly number[] = []): string[] {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  const padded = (cell: string, column: number): string =>
    numeric.includes(column) ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0);
  return rows.map((row) => row.map(padded).join("  ").trimEnd());
}

/** Breaks long lines between words, and indents what follows further than the line's own start. */
export function wrapped(text: string, width: number): string {
  const lines = text.split("\n").flatMap((line) => {
    const indent = " ".repeat(line.search(/\S|$/) + 2);
    const rows: string[] = [];
    for (const word of line.match(/\s*\S+/g) ?? [""]) {
      const row = rows.pop();
      if (row === undefined) rows.push(word);
      else if (stripVTControlCharacters(row + word).length <= width) rows.push(row + word);
      else rows.push(row, indent + word.trimStart());
    }
    return rows;
  });
  return lines.join("\n");
}

export function shortened(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1)}…`;
}
