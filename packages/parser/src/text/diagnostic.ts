import type { Span } from "@surely/pcfg";

/** An error or a warning about an input, with its place when it has one. */
export interface Diagnostic {
  readonly message: string;
  readonly span?: Span | undefined;
}

/** The input is at fault, and `diagnostic` says how. */
export class InputError extends Error {
  override readonly name: string = "InputError";
  readonly diagnostic: Diagnostic;

  constructor(message: string, span?: Span) {
    super(message);
    this.diagnostic = span ? { message, span } : { message };
  }
}

/** An error that a decimal comma at its place would explain. */
export class ShapeError extends InputError {}

export function overLimit(what: string, limit: number, span?: Span): InputError {
  return new InputError(`${what}: the limit is ${String(limit).replace(/\B(?=(\d{3})+$)/g, ",")}`, span);
}

export function joinSpans(first: Span, last: Span): Span {
  return { line: first.line, column: first.column, endLine: last.endLine, endColumn: last.endColumn };
}

/** `a`, `a or b`, `a, b or c`. */
export function alternatives(words: readonly string[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} or ${words.at(-1)}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function lineOf(text: string, line: number): string {
  let start = 0;
  for (let passed = 1; passed < line; passed++) {
    start = text.indexOf("\n", start) + 1;
    if (start === 0) return "";
  }
  const end = text.indexOf("\n", start);
  return text.slice(start, end < 0 ? text.length : end);
}

const SHOWN_WIDTH = 120;

/** `file:line:column: message`, then the line of `text` and a caret under the place. */
export function formatDiagnostic({ message, span }: Diagnostic, text: string, fileName: string): string {
  if (!span) return `${fileName}: ${message}`;
  const line = lineOf(text, span.line);
  const from = line.length > SHOWN_WIDTH ? Math.max(0, span.column - 1 - SHOWN_WIDTH / 2) : 0;
  // Control characters would act on the terminal, and reordering marks would move the text off the caret.
  const shown = line
    .slice(from, from + SHOWN_WIDTH)
    .replace(/(?!\t)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, "?");
  const start = span.column - 1 - from;
  const end = Math.min(shown.length, span.endLine === span.line ? span.endColumn - 1 - from : shown.length);
  const indent = shown.slice(0, start).replace(/\p{M}/gu, "").replace(/[^\t]/gu, " ");
  const caret = "^".repeat(Math.max(1, end - start));
  return `${fileName}:${span.line}:${span.column}: ${message}\n  ${shown}\n  ${indent}${caret}`;
}
