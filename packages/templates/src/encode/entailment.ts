import type { Polynomial, Relation } from "@surely/algebra";
import type { Template } from "../template.js";
import type { Equality, Inequality, Premises } from "./premises.js";

/** A goal with the premises that can bear on it, all without the variables that equalities determine. */
export interface Entailment {
  readonly inequalities: readonly Inequality[];
  readonly equalities: readonly Equality[];
  readonly variables: readonly string[];
  readonly goal: Template;
  readonly relation: Relation;
  readonly goalDegree: number;
  /** The highest degree of the goal and the premises. */
  readonly degree: number;
}

/** Keeps the premises that a chain of shared variables connects to `seeds`, by default the goal's variables. */
export function entailmentOf(
  premises: Premises,
  given: Template,
  relation: Relation,
  seeds?: readonly string[],
): Entailment {
  const goal = given.substitute(premises.substitution);
  const reached = new Set(seeds ?? goal.variables());
  const touches = ({ polynomial }: { polynomial: Polynomial }): boolean =>
    polynomial.variables().some((name) => reached.has(name));
  // Inequalities that imply no equality are of no use in proving one.
  const usable = relation === "==" ? [] : premises.inequalities;
  const all = [...usable, ...premises.equalities];
  for (let size = 0; size < reached.size; ) {
    size = reached.size;
    for (const premise of all)
      if (touches(premise)) for (const name of premise.polynomial.variables()) reached.add(name);
  }
  const [inequalities, equalities] = [usable.filter(touches), premises.equalities.filter(touches)];
  return assemble({ inequalities, equalities, variables: [...reached].sort(), goal, relation });
}

/** The same entailment from only those premises that read nothing but `variables`. */
export function confined(entailment: Entailment, variables: readonly string[]): Entailment {
  const inside = ({ polynomial }: { polynomial: Polynomial }): boolean =>
    polynomial.variables().every((name) => variables.includes(name));
  const [inequalities, equalities] = [
    entailment.inequalities.filter(inside),
    entailment.equalities.filter(inside),
  ];
  return assemble({ ...entailment, inequalities, equalities, variables });
}

function assemble(parts: Omit<Entailment, "goalDegree" | "degree">): Entailment {
  const { goal, inequalities, equalities } = parts;
  const goalDegree = goal.degree();
  const degree = Math.max(
    goalDegree,
    ...[...inequalities, ...equalities].map(({ polynomial }) => polynomial.degree()),
  );
  return { ...parts, goalDegree, degree };
}
