// The values that `--at` gives.
import { Rational, type Valuation } from "@surely/algebra";
import type { Program } from "@surely/pcfg";
import { inputsOf } from "@surely/simulator";
import type { Job } from "../job.js";
import { Refusal } from "../status.js";

/** Refuses a value that the program has no variable to hold. */
export function givenValues({ source, settings }: Job, program: Program): Valuation {
  const values = new Map<string, Rational>();
  for (const [name, text] of settings.at ?? []) {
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

/** Those of the values that the program reads, and a warning for each of the others. */
export function givenInputs(job: Job, program: Program): { values: Valuation; warnings: string[] } {
  const given = [...givenValues(job, program)];
  const inputs = new Set(given.length > 0 ? inputsOf(program) : []);
  return {
    values: new Map(given.filter(([name]) => inputs.has(name))),
    warnings: given
      .filter(([name]) => !inputs.has(name))
      .map(([name]) => `--at has no effect on ${name}, whose first value the program never reads`),
  };
}

/** Such as `x = 5, n = 20`. */
export function describeInputs(values: ReadonlyMap<string, Rational | string>): string {
  return [...values].map(([name, value]) => `${name} = ${value}`).join(", ");
}
