import type { Span } from "@surely/pcfg";
import { InputError, lineOf, ShapeError } from "./diagnostic.js";

/** A number such as `0,5` that overlaps `span`, with its own span. */
function decimalCommaAt(text: string, span: Span): { written: string; span: Span } | undefined {
  const { line } = span;
  const end = span.endLine === line ? span.endColumn : Number.POSITIVE_INFINITY;
  for (const { 0: written, index } of lineOf(text, line).matchAll(
    /(?<![\w.])\d+(?:(?:,\d{3}){2,9}|,\d+)(?![\w.])/g,
  )) {
    const [column, endColumn] = [index + 1, index + 1 + written.length];
    if (column < end && endColumn > span.column)
      return { written, span: { line, column, endLine: line, endColumn } };
  }
  return undefined;
}

/** Runs a reader, and names a decimal comma where one would explain its error. */
export function withCommaAdvice<Result>(text: string, reader: () => Result): Result {
  try {
    return reader();
  } catch (error) {
    const found =
      error instanceof ShapeError && error.diagnostic.span && decimalCommaAt(text, error.diagnostic.span);
    if (!found) throw error;
    const { written } = found;
    const advice = /,.*,/.test(written)
      ? `write it without commas: \`${written.replaceAll(",", "")}\``
      : `decimals take a point and not a comma: write \`${written.replace(",", ".")}\``;
    throw new InputError(`${error.message}; if \`${written}\` is one number, ${advice}`, found.span);
  }
}
