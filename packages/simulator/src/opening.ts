// What a program asks of its inputs before it first branches.
import {
  and,
  compare,
  conjunctsOf,
  type Formula,
  Polynomial,
  substituteFormula,
  TRUE,
  variablesOf,
} from "@surely/algebra";
import {
  declaredIntegers,
  definitionOf,
  type Node,
  type Program,
  requirementOf,
  steeringVariables,
  successorsOf,
  writesOf,
} from "@surely/pcfg";
import { SETTINGS } from "./settings.js";

/** Stands for a value that is drawn later, or too large to follow. Conditions that read it are left out. */
const OPAQUE = "#opaque";

export interface Opening {
  /** Over the inputs, and the choices and quotients that are named in `unknowns`. */
  readonly condition: Formula;
  readonly unknowns: ReadonlyMap<string, { readonly node: number; readonly integer: boolean }>;
}

/** The variables that some path reads before it sets them, in the order of their declaration. */
export function inputsOf(program: Program): string[] {
  const integers = declaredIntegers(program);
  const bits = new Map(program.variables.map(({ name }, slot) => [name, 1n << BigInt(slot)]));
  const setOf = (names: readonly string[]): bigint =>
    names.reduce((set, name) => set | (bits.get(name) ?? 0n), 0n);
  const unsetBefore = new Map([[program.entry, setOf([...bits.keys()])]]);
  const pending = new Set([program.entry]);
  let inputs = 0n;
  for (const index of pending) {
    pending.delete(index);
    const [node, unset] = [program.nodes[index] as Node, unsetBefore.get(index) as bigint];
    const writes = writesOf(node, integers);
    const operands = writes.flatMap(({ reads }) => reads.flatMap((value) => value.variables()));
    inputs |= unset & setOf([...steeringVariables(node, integers), ...operands]);
    const after = unset & ~setOf(writes.map(({ variable }) => variable));
    for (const next of successorsOf(node)) {
      const joined = after | (unsetBefore.get(next) ?? 0n);
      if (joined !== unsetBefore.get(next)) pending.add(next);
      unsetBefore.set(next, joined);
    }
  }
  return [...bits].filter(([, bit]) => inputs & bit).map(([name]) => name);
}

/** What ties `value` to the choice or quotient that a node stores. */
function constraintOn(node: Node & { kind: "choose" | "divide" }, value: Polynomial): Formula {
  if (node.kind === "divide") return definitionOf(node, value);
  const { lower, upper } = node;
  return and(
    lower ? compare(value, lower.strict ? ">" : ">=", lower.value) : TRUE,
    upper ? compare(value, upper.strict ? "<" : "<=", upper.value) : TRUE,
  );
}

/** Follows the straight line of instructions at the start, with the inputs as symbols. */
export function openingOf(program: Program): Opening {
  const integers = declaredIntegers(program);
  const values = new Map<string, Polynomial>();
  const unknowns = new Map<string, { node: number; integer: boolean }>();
  const conditions: Formula[] = [];
  const isKnown = (condition: Formula): boolean => !variablesOf(condition).includes(OPAQUE);
  const follow = (value: Polynomial): Polynomial => {
    const filled = value.substitute(values);
    const lost = filled.size > SETTINGS.leadingTerms || filled.degree() > SETTINGS.leadingDegree;
    const readsOpaque = value.variables().some((name) => values.get(name)?.variables().includes(OPAQUE));
    return lost || readsOpaque ? Polynomial.variable(OPAQUE) : filled;
  };
  for (let index = program.entry; ; ) {
    const node = program.nodes[index] as Node;
    if (!("next" in node) || node.kind === "test" || node.kind === "loop") break;
    const required = node.kind === "assume" ? node.condition : requirementOf(node, integers).condition;
    if (node.kind !== "hint")
      conditions.push(...conjunctsOf(substituteFormula(required, values)).filter(isKnown));
    if (node.kind === "assign") {
      const updated = [...node.updates].map(([name, value]) => [name, follow(value)] as const);
      for (const [name, value] of updated) values.set(name, value);
    } else if (node.kind === "choose" || node.kind === "divide") {
      const name = `#${index}`;
      const constraint = constraintOn(node, Polynomial.variable(name));
      const followed = variablesOf(constraint).every(
        (read) => !values.get(read)?.variables().includes(OPAQUE),
      );
      const integer = node.kind === "choose" ? integers.has(node.variable) : node.rounding !== "exact";
      if (followed) {
        conditions.push(substituteFormula(constraint, values));
        unknowns.set(name, { node: index, integer });
      }
      values.set(node.variable, Polynomial.variable(followed ? name : OPAQUE));
    } else if (node.kind === "sample") values.set(node.variable, Polynomial.variable(OPAQUE));
    index = node.next;
  }
  return { condition: and(...conditions), unknowns };
}
