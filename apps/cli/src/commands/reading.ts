// Turns the readers' complaints into refusals that show their place.
import { Rational } from "@surely/algebra";
import { decode, formatDiagnostic, InputError, type Reading, read } from "@surely/parser";
import type { Program } from "@surely/pcfg";
import { inputsOf } from "@surely/simulator";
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

/** The values that `--at` gives. Refuses one that the program has no variable to hold. */
export function inputValuesOf(
  { source, settings }: Job,
  program: Program,
): Map<string, Rational> | undefined {
  if (!settings.at) return undefined;
  const values = new Map<string, Rational>();
  for (const [name, text] of settings.at) {
    const variable = program.variables.find((variable) => variable.name === name && !variable.temporary);
    const value = Rational.parse(text) as Rational;
    if (!variable) {
      const inputs = inputsOf(program);
      const known = inputs.length > 0 ? `its inputs are ${inputs.join(", ")}` : "it has no inputs";
      throw new Refusal(`${source.file}: --at names ${name}, which the program lacks; ${known}`);
    }
    if (variable.type === "int" && !value.isInteger()) {
      throw new Refusal(`${source.file}: --at gives ${name} the value ${text}, but it is an integer`);
    }
    values.set(name, value);
  }
  return values;
}
