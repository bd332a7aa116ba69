import {
  and,
  compare,
  type Formula,
  formatFormula,
  holds,
  Polynomial,
  type Substitution,
  substituteFormula,
  type Valuation,
  variablesOf,
} from "@surely/algebra";
import type { Query } from "@surely/certificates";
import { buildGraph, isLive, type Program } from "@surely/pcfg";
import { mayHold } from "@surely/templates";
import { observedBy } from "./setting.js";

/** The inputs that a query is about. */
export interface Inputs {
  readonly given: Formula;
  /** The values that the caller fixed. */
  readonly fixed: Substitution;
  readonly warnings: readonly string[];
}

export function equalTo(values: Valuation): Formula {
  return and(
    ...[...values].map(([name, value]) =>
      compare(Polynomial.variable(name), "==", Polynomial.constant(value)),
    ),
  );
}

function preconditionOf({ nodes, entry }: Program): Formula {
  const conditions: Formula[] = [];
  for (let node = nodes[entry]; node?.kind === "assume" && node.precondition; node = nodes[node.next])
    conditions.push(node.condition);
  return and(...conditions);
}

/** Tells a user who took an `assume` for a precondition why an input that fails it counts. */
export function discardWarnings({ nodes, entry }: Program, input: Valuation): string[] {
  for (let node = nodes[entry]; node?.kind === "assume"; node = nodes[node.next]) {
    if (variablesOf(node.condition).some((name) => !input.has(name)) || holds(node.condition, input))
      continue;
    const precondition = `[${formatFormula(node.condition)}]`;
    return [
      `this input fails an \`assume\`, so its run stops at once; to leave such inputs out, begin the program with ${precondition}`,
    ];
  }
  return [];
}

/** Throws a `RangeError` for a value that fits no variable of the program. */
export function insistOnFit({ variables }: Program, at: Valuation): void {
  for (const [name, value] of at) {
    const variable = variables.find((declared) => declared.name === name);
    if (!variable) throw new RangeError(`the program has no variable ${name}`);
    if (variable.type === "int" && !value.isInteger())
      throw new RangeError(`${name} is an integer, so it cannot be ${value}`);
  }
}

export function inputsOf(program: Program, query: Query, at: Valuation): Inputs {
  const graph = buildGraph(program, { observed: observedBy(query) });
  const read = new Map([...at].filter(([name]) => isLive(graph, graph.entry, name)));
  const warnings = [...at.keys()]
    .filter((name) => !read.has(name))
    .map((name) => `the initial value of ${name} has no effect`);
  const fixed = new Map([...at].map(([name, value]) => [name, Polynomial.constant(value)]));
  const precondition = substituteFormula(preconditionOf(program), fixed);
  if (mayHold(precondition, graph.integers))
    return { given: and(equalTo(read), precondition), fixed, warnings };
  const cause =
    at.size > 0 ? "no input with these values meets the precondition" : "the precondition is unsatisfiable";
  return { given: equalTo(read), fixed, warnings: [...warnings, `${cause}, so every run stops at once`] };
}
