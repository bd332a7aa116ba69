// A location's facts as a person wants them: in the user's variables, short, and with nothing redundant.
import {
  type Atom,
  and,
  atom,
  atomsOf,
  conjunctsOf,
  type Deadline,
  FALSE,
  type Formula,
  formatFormula,
  formatPolynomial,
  isFalse,
  Polynomial,
  substituteFormula,
  variablesOf,
} from "@surely/algebra";
import type { Graph } from "@surely/pcfg";
import { entails } from "@surely/templates";
import { Ideal, solvableVariables } from "../equalities/ideal.js";

function isEquality(fact: Formula): fact is Atom {
  return fact.kind === "atom" && fact.relation === "==";
}

function weightOf(fact: Formula): number {
  return atomsOf(fact).reduce(
    (sum, { polynomial }) => sum + polynomial.size * 8 + polynomial.degree() + `${polynomial}`.length / 100,
    0,
  );
}

/** Drops, heaviest first, each fact that follows from those that are left. */
function withoutImplied<Fact extends Formula>(
  facts: readonly Fact[],
  follows: (fact: Fact, others: Fact[]) => boolean,
): Fact[] {
  const lightestFirst = facts.toSorted((left, right) => weightOf(left) - weightOf(right));
  return lightestFirst.reduceRight((kept, fact) => {
    const others = kept.filter((other) => other !== fact);
    return follows(fact, others) ? others : kept;
  }, lightestFirst);
}

/** Equivalent equalities: each rewritten by the simpler ones where that shortens it, and then as few as will do. */
function tidyEqualities(equalities: readonly Atom[]): Atom[] {
  const rewritten: Atom[] = [];
  const byDegree = equalities.toSorted(
    (left, right) => left.polynomial.degree() - right.polynomial.degree() || weightOf(left) - weightOf(right),
  );
  for (const fact of byDegree) {
    const versions = rewritten.flatMap(({ polynomial }) =>
      solvableVariables(polynomial).map((name) =>
        atom(fact.polynomial.substitute(new Map([[name, solvedFor(polynomial, name)]])), "=="),
      ),
    );
    const best = versions.reduce(
      (least, version) => (version.polynomial.size < least.polynomial.size ? version : least),
      fact,
    );
    if (!best.polynomial.isZero()) rewritten.push(best);
  }
  return withoutImplied(rewritten, (fact, others) =>
    new Ideal(others.map(({ polynomial }) => polynomial)).has(fact.polynomial),
  );
}

function solvedFor(polynomial: Polynomial, name: string): Polynomial {
  return Polynomial.variable(name).sub(polynomial.scale(polynomial.coefficient(name).inverse()));
}

export function readableFacts(graph: Graph, facts: Formula, deadline: Deadline): Formula[] {
  if (isFalse(facts)) return [FALSE];
  const shown = new Set(
    graph.program.variables.filter(({ temporary }) => !temporary).map(({ name }) => name),
  );
  const parts = conjunctsOf(facts).filter((part) => variablesOf(part).every((name) => shown.has(name)));
  const equalities = tidyEqualities(parts.filter(isEquality));
  const ideal = new Ideal(equalities.map(({ polynomial }) => polynomial));
  const solved = new Map(
    variablesOf(facts).map((name) => [name, ideal.substituted(Polynomial.variable(name))]),
  );
  const isLinear = (fact: Formula): boolean =>
    atomsOf(fact).every(({ polynomial }) => polynomial.degree() === 1);
  const inequalities = withoutImplied(
    parts.filter((part) => !isEquality(part)),
    (fact, others) =>
      entails(and(...[...equalities, ...others].filter(isLinear)), fact, graph.integers, deadline) ||
      entails(
        substituteFormula(and(...others), solved),
        substituteFormula(fact, solved),
        graph.integers,
        deadline,
      ),
  );
  return [...equalities, ...inequalities];
}

/** As `formatFormula`, but an equality that defines a variable has it alone on the left. */
export function formatFact(fact: Formula): string {
  if (!isEquality(fact) || fact.polynomial.degree() === 1) return formatFormula(fact);
  const { polynomial } = fact;
  const name = solvableVariables(polynomial).at(-1);
  if (name === undefined) return formatFormula(fact);
  const size = polynomial.coefficient(name).abs();
  return `${Polynomial.variable(name).scale(size)} == ${formatPolynomial(solvedFor(polynomial, name).scale(size))}`;
}
