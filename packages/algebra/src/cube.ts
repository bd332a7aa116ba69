import {
  type Atom,
  and,
  atom,
  type Formula,
  type Integers,
  isFalse,
  not,
  or,
  statedAtoms,
  tighten,
} from "./formula.js";
import { Polynomial } from "./polynomial.js";
import type { Rational } from "./rational.js";
import { noteWork } from "./watch.js";

interface End {
  readonly value: Rational;
  readonly strict: boolean;
}

/** The known range of `form`, a polynomial with no constant term and a positive leading coefficient. */
interface Range {
  readonly form: Polynomial;
  readonly lower?: End | undefined;
  readonly upper?: End | undefined;
}

const ranges = new WeakMap<Atom, Range>();

function rangeOf(fact: Atom): Range {
  let range = ranges.get(fact);
  if (!range) {
    const varying = fact.polynomial.withoutConstant();
    const rising = varying.sortedTerms()[0]?.coefficient.sign() === 1;
    const scale = rising ? varying.content() : varying.content().neg();
    const end = { value: fact.polynomial.constantTerm().div(scale).neg(), strict: fact.relation === ">" };
    const equality = fact.relation === "==";
    range = {
      form: varying.scale(scale.inverse()),
      lower: rising || equality ? end : undefined,
      upper: !rising || equality ? end : undefined,
    };
    ranges.set(fact, range);
  }
  return range;
}

/** Whether the end `known` implies `wanted`. `direction` is 1 for lower ends and -1 for upper ones. */
function atLeastAsTight(known: End | undefined, wanted: End | undefined, direction: 1 | -1): boolean {
  if (!wanted || !known) return !wanted;
  const order = known.value.compare(wanted.value) * direction;
  return order > 0 || (order === 0 && (known.strict || !wanted.strict));
}

function isEmpty({ lower, upper }: Range): boolean {
  const order = lower && upper ? lower.value.compare(upper.value) : -1;
  return order > 0 || (order === 0 && Boolean(lower?.strict || upper?.strict));
}

function atomsOfRange({ form, lower, upper }: Range): Atom[] {
  const above = ({ value }: End): Polynomial => form.sub(Polynomial.constant(value));
  if (lower && upper && lower.value.equals(upper.value)) return [atom(above(lower), "==")];
  return [
    ...(lower ? [atom(above(lower), lower.strict ? ">" : ">=")] : []),
    ...(upper ? [atom(above(upper).neg(), upper.strict ? ">" : ">=")] : []),
  ];
}

/**
 * An immutable conjunction of atoms that keeps only the tightest bounds on each expression. It notices
 * contradictions between bounds on one expression and no others, so it needs no solver.
 */
export class Cube {
  private constructor(
    private readonly integers: Integers,
    private readonly byForm: ReadonlyMap<string, Range>,
  ) {}

  static everything(integers: Integers): Cube {
    return new Cube(integers, new Map());
  }

  /** This cube and `facts`, tightened; `undefined` if they plainly contradict each other. */
  with(facts: readonly Atom[]): Cube | undefined {
    noteWork(1 + this.byForm.size);
    const byForm = new Map(this.byForm);
    for (const fact of facts.map((given) => tighten(given, this.integers))) {
      if (fact.polynomial.isConstant()) {
        if (isFalse(and(fact))) return undefined;
        continue;
      }
      const added = rangeOf(fact);
      const known = byForm.get(added.form.toString()) ?? added;
      const range = {
        form: added.form,
        lower: atLeastAsTight(known.lower, added.lower, 1) ? known.lower : added.lower,
        upper: atLeastAsTight(known.upper, added.upper, -1) ? known.upper : added.upper,
      };
      if (isEmpty(range)) return undefined;
      byForm.set(added.form.toString(), range);
    }
    return new Cube(this.integers, byForm);
  }

  /** Whether `fact` plainly follows. */
  implies(fact: Atom): boolean {
    const tight = tighten(fact, this.integers);
    if (tight.polynomial.isConstant()) return !isFalse(and(tight));
    const wanted = rangeOf(tight);
    const known = this.byForm.get(wanted.form.toString());
    return atLeastAsTight(known?.lower, wanted.lower, 1) && atLeastAsTight(known?.upper, wanted.upper, -1);
  }

  atoms(): Atom[] {
    return [...this.byForm.values()].flatMap(atomsOfRange);
  }
}

/**
 * A disjunctive normal form without plainly empty cubes, or `undefined` if it needs more than `limit`.
 * With `disjoint`, no two cubes overlap.
 */
export function cubesOf(
  formula: Formula,
  integers: Integers,
  limit: number,
  disjoint = false,
): Atom[][] | undefined {
  const extend = (cubes: Cube[], part: Formula): Cube[] | undefined => {
    if (part.kind === "atom") return cubes.flatMap((cube) => cube.with([part]) ?? []);
    if (part.kind === "and") {
      const stated = statedAtoms(part);
      let narrowed: Cube[] | undefined = cubes.flatMap((cube) => cube.with(stated) ?? []);
      for (const inner of part.parts) if (inner.kind !== "atom") narrowed &&= extend(narrowed, inner);
      return narrowed;
    }
    const settled = (cube: Cube): boolean =>
      part.parts.some((inner) => inner.kind === "atom" && cube.implies(inner));
    const union = cubes.filter(settled);
    const open = cubes.filter((cube) => !settled(cube));
    for (const [index, inner] of part.parts.entries()) {
      const found = extend(open, disjoint ? and(inner, not(or(...part.parts.slice(0, index)))) : inner);
      if (!found || union.length + found.length > limit) return undefined;
      union.push(...found);
    }
    return union;
  };
  return extend([Cube.everything(integers)], formula)?.map((cube) => cube.atoms());
}
