import { Polynomial, type Substitution, type Valuation } from "./polynomial.js";
import { Rational } from "./rational.js";
import { noteWork } from "./watch.js";

export type Relation = ">=" | ">" | "==";
export type Comparison = Relation | "<=" | "<" | "!=";

/** `polynomial relation 0`. Built by `atom`, so that equal constraints have equal keys. */
export interface Atom {
  readonly kind: "atom";
  readonly polynomial: Polynomial;
  readonly relation: Relation;
}

export interface Junction {
  readonly kind: "and" | "or";
  readonly parts: readonly Formula[];
}

/** A quantifier-free formula in negation normal form. */
export type Formula = Atom | Junction;

/** Tells which variables range over the integers. A `Set` of names will do. */
export interface Integers {
  has(variable: string): boolean;
}

export const TRUE: Formula = { kind: "and", parts: [] };
export const FALSE: Formula = { kind: "or", parts: [] };

/** Scales to coprime integer coefficients; an equality also gets a positive leading coefficient. */
export function atom(polynomial: Polynomial, relation: Relation = ">="): Atom {
  const scaled = polynomial.primitive();
  const flip = relation === "==" && scaled.sortedTerms()[0]?.coefficient.sign() === -1;
  return { kind: "atom", polynomial: flip ? scaled.neg() : scaled, relation };
}

/** The canonical text of an atom, such as `x - y + 1 >= 0`. */
export function atomKey({ polynomial, relation }: Atom): string {
  return `${polynomial} ${relation} 0`;
}

/** `left comparison right`, folded to `TRUE` or `FALSE` when the sides differ by a constant. */
export function compare(
  left: Polynomial,
  comparison: Comparison,
  right: Polynomial = Polynomial.ZERO,
): Formula {
  if (comparison === "!=") return not(compare(left, "==", right));
  if (comparison === "<") return compare(right, ">", left);
  if (comparison === "<=") return compare(right, ">=", left);
  return and(atom(left.sub(right), comparison));
}

function meets(value: Rational, relation: Relation): boolean {
  return relation === "==" ? value.isZero() : value.sign() >= (relation === ">" ? 1 : 0);
}

function junction(kind: Junction["kind"], operands: readonly Formula[]): Formula {
  const absorbing = kind === "and" ? FALSE : TRUE;
  const parts = new Map<string | Formula, Formula>();
  for (const part of operands.flatMap((operand) => (operand.kind === kind ? operand.parts : [operand]))) {
    noteWork(1);
    if (part.kind !== "atom") {
      if (part.parts.length > 0) parts.set(part, part);
      else if (part.kind !== kind) return absorbing;
    } else if (!part.polynomial.isConstant()) parts.set(atomKey(part), part);
    else if (meets(part.polynomial.constantTerm(), part.relation) === (kind === "or")) return absorbing;
  }
  const kept = [...parts.values()];
  return kept.length === 1 ? (kept[0] as Formula) : { kind, parts: kept };
}

/** The conjunction, flattened, without constant or repeated atoms. */
export function and(...parts: readonly Formula[]): Formula {
  return junction("and", parts);
}

/** The disjunction, flattened, without constant or repeated atoms. */
export function or(...parts: readonly Formula[]): Formula {
  return junction("or", parts);
}

export function not(formula: Formula): Formula {
  if (formula.kind !== "atom") return junction(formula.kind === "and" ? "or" : "and", formula.parts.map(not));
  const { polynomial, relation } = formula;
  if (relation === "==") return or(atom(polynomial, ">"), atom(polynomial.neg(), ">"));
  return and(atom(polynomial.neg(), relation === ">" ? ">=" : ">"));
}

export function isTrue(formula: Formula): boolean {
  return formula.kind === "and" && formula.parts.length === 0;
}

export function isFalse(formula: Formula): boolean {
  return formula.kind === "or" && formula.parts.length === 0;
}

export function mapAtoms(formula: Formula, change: (atom: Atom) => Formula): Formula {
  if (formula.kind === "atom") return and(change(formula));
  return junction(
    formula.kind,
    formula.parts.map((part) => mapAtoms(part, change)),
  );
}

export function substituteAtom(fact: Atom, substitution: Substitution): Atom {
  const polynomial = fact.polynomial.substitute(substitution);
  return polynomial === fact.polynomial ? fact : atom(polynomial, fact.relation);
}

export function substituteFormula(formula: Formula, substitution: Substitution): Formula {
  return mapAtoms(formula, (fact) => substituteAtom(fact, substitution));
}

/** Every atom that occurs, at any depth. */
export function atomsOf(formula: Formula): Atom[] {
  return formula.kind === "atom" ? [formula] : formula.parts.flatMap(atomsOf);
}

/** The parts of a conjunction; any other formula is its own only part. */
export function conjunctsOf(formula: Formula): readonly Formula[] {
  return formula.kind === "and" ? formula.parts.flatMap(conjunctsOf) : [formula];
}

/** The atoms that a formula states outright, outside any disjunction. */
export function statedAtoms(formula: Formula): Atom[] {
  return conjunctsOf(formula).filter((part) => part.kind === "atom");
}

export function variablesOf(formula: Formula): string[] {
  return [...new Set(atomsOf(formula).flatMap((fact) => fact.polynomial.variables()))].sort();
}

export function holds(formula: Formula, valuation: Valuation): boolean {
  if (formula.kind === "atom") return meets(formula.polynomial.evaluate(valuation), formula.relation);
  const partHolds = (part: Formula): boolean => holds(part, valuation);
  return formula.kind === "and" ? formula.parts.every(partHolds) : formula.parts.some(partHolds);
}

/**
 * The strongest atom of the same shape with the same integer points: `2*x - 1 > 0` becomes
 * `x - 1 >= 0`. An atom that reads a real variable is returned as it is. Tightening is idempotent.
 */
export function tighten(fact: Atom, integers: Integers): Atom {
  const { polynomial, relation } = fact;
  if (polynomial.isConstant() || !polynomial.variables().every((name) => integers.has(name))) return fact;
  const varying = polynomial.withoutConstant();
  const offset = polynomial.constantTerm().div(varying.content());
  if (relation !== ">" && offset.isInteger()) return fact;
  if (relation === "==") return atom(Polynomial.constant(-1));
  const rounded = relation === ">" ? offset.ceil() - 1n : offset.floor();
  return atom(varying.primitive().add(Polynomial.constant(Rational.of(rounded))));
}
