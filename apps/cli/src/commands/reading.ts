// Turns the readers' complaints into refusals that show their place.
import { decode, formatDiagnostic, InputError, type Reading, read } from "@surely/parser";
import type { Job, Source } from "../job.js";
import { Refusal } from "../status.js";

/** Does `work`, whose input errors are about `text`, which is known to the user as `name`. */
export function within<T>(name: string, text: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? refusalOf(error, name, text) : error;
  }
}

export function refusalOf({ diagnostic }: InputError, name: string, text: string): Refusal {
  const { span } = diagnostic;
  return new Refusal(
    formatDiagnostic(diagnostic, text, name),
    span && { line: span.line, column: span.column },
  );
}

export function textOf({ file, bytes }: Source): string {
  return within(file, "", () => decode(bytes));
}

export function readProgram({ source, settings: { format, entry } }: Job): Reading {
  const text = textOf(source);
  return within(source.file, text, () => read(text, { format, entry, fileName: source.file }));
}
