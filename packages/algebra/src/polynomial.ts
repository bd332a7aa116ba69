import { Monomial } from "./monomial.js";
import { gcd, lcm, Rational } from "./rational.js";
import { noteTerms, noteWork } from "./watch.js";

export interface Term {
  readonly monomial: Monomial;
  readonly coefficient: Rational;
}

export type Substitution = ReadonlyMap<string, Polynomial>;
export type Valuation = ReadonlyMap<string, Rational>;

function accumulate(terms: Map<string, Term>, term: Term): void {
  const { monomial } = term;
  const present = terms.get(monomial.key);
  const coefficient = present ? present.coefficient.add(term.coefficient) : term.coefficient;
  if (coefficient.isZero()) terms.delete(monomial.key);
  else terms.set(monomial.key, present ? { monomial, coefficient } : term);
  noteTerms(terms.size);
  noteWork(1);
}

/**
 * An immutable polynomial with rational coefficients. A variable's name starts with no digit, and
 * holds no white space and none of `+ - * / ^ < > =`, so that the printed form is unambiguous.
 */
export class Polynomial {
  static readonly ZERO: Polynomial = new Polynomial(new Map());
  static readonly ONE: Polynomial = Polynomial.constant(1);

  #text: string | undefined;
  #variables: readonly string[] | undefined;

  private constructor(private readonly byKey: ReadonlyMap<string, Term>) {}

  static constant(value: Rational | bigint | number): Polynomial {
    return Polynomial.term(Monomial.ONE, value instanceof Rational ? value : Rational.of(value));
  }

  static variable(name: string): Polynomial {
    return Polynomial.term(Monomial.of(name));
  }

  static term(monomial: Monomial, coefficient: Rational = Rational.ONE): Polynomial {
    return Polynomial.fromTerms([{ monomial, coefficient }]);
  }

  static fromTerms(terms: Iterable<Term>): Polynomial {
    const byKey = new Map<string, Term>();
    for (const term of terms) accumulate(byKey, term);
    return new Polynomial(byKey);
  }

  static sum(parts: Iterable<Polynomial>): Polynomial {
    const byKey = new Map<string, Term>();
    for (const part of parts) for (const term of part.terms()) accumulate(byKey, term);
    return new Polynomial(byKey);
  }

  /** The number of terms. */
  get size(): number {
    return this.byKey.size;
  }

  /** The non-zero terms, in no promised order. */
  terms(): IterableIterator<Term> {
    return this.byKey.values();
  }

  /** The terms in graded lexicographic order, largest first. */
  sortedTerms(): Term[] {
    return [...this.terms()].sort((left, right) => Monomial.compare(right.monomial, left.monomial));
  }

  coefficient(of: Monomial | string): Rational {
    return this.byKey.get(typeof of === "string" ? of : of.key)?.coefficient ?? Rational.ZERO;
  }

  constantTerm(): Rational {
    return this.coefficient(Monomial.ONE);
  }

  isZero(): boolean {
    return this.size === 0;
  }

  isConstant(): boolean {
    return this.size === 0 || (this.size === 1 && this.byKey.has(""));
  }

  /** The value of a constant polynomial; `undefined` for any other. */
  asConstant(): Rational | undefined {
    return this.isConstant() ? this.constantTerm() : undefined;
  }

  /** The total degree, or the degree in one variable. Zero has degree 0. */
  degree(variable?: string): number {
    let highest = 0;
    for (const { monomial } of this.terms()) {
      highest = Math.max(highest, variable === undefined ? monomial.degree : monomial.exponentOf(variable));
    }
    return highest;
  }

  /** The variables that occur, sorted. */
  variables(): readonly string[] {
    if (!this.#variables) {
      const names = new Set<string>();
      for (const { monomial } of this.terms()) for (const [name] of monomial.powers) names.add(name);
      this.#variables = [...names].sort();
    }
    return this.#variables;
  }

  add(other: Polynomial): Polynomial {
    if (other.isZero()) return this;
    return this.isZero() ? other : Polynomial.sum([this, other]);
  }

  sub(other: Polynomial): Polynomial {
    return this.add(other.neg());
  }

  neg(): Polynomial {
    return this.mapCoefficients((coefficient) => coefficient.neg());
  }

  scale(factor: Rational): Polynomial {
    return factor.equals(Rational.ONE)
      ? this
      : this.mapCoefficients((coefficient) => coefficient.mul(factor));
  }

  mapCoefficients(change: (coefficient: Rational) => Rational): Polynomial {
    noteWork(this.size);
    const byKey = new Map<string, Term>();
    for (const [key, { monomial, coefficient }] of this.byKey) {
      const changed = change(coefficient);
      if (!changed.isZero()) byKey.set(key, { monomial, coefficient: changed });
    }
    return new Polynomial(byKey);
  }

  mul(other: Polynomial): Polynomial {
    if (other.isConstant()) return this.scale(other.constantTerm());
    if (this.isConstant()) return other.scale(this.constantTerm());
    const byKey = new Map<string, Term>();
    for (const left of this.terms()) {
      for (const right of other.terms()) {
        accumulate(byKey, {
          monomial: left.monomial.mul(right.monomial),
          coefficient: left.coefficient.mul(right.coefficient),
        });
      }
    }
    return new Polynomial(byKey);
  }

  pow(exponent: number): Polynomial {
    let result = Polynomial.ONE;
    for (let done = 0; done < exponent; done++) result = result.mul(this);
    return result;
  }

  /** Replaces variables simultaneously. Those that `substitution` lacks stay. */
  substitute(substitution: Substitution): Polynomial {
    if (!this.variables().some((name) => substitution.has(name))) return this;
    const parts: Polynomial[] = [];
    for (const { monomial, coefficient } of this.terms()) {
      let kept = Monomial.ONE;
      let product = Polynomial.ONE;
      for (const [name, exponent] of monomial.powers) {
        const value = substitution.get(name);
        if (value) product = product.mul(value.pow(exponent));
        else kept = kept.mul(Monomial.of(name, exponent));
      }
      parts.push(product.mul(Polynomial.term(kept, coefficient)));
    }
    return Polynomial.sum(parts);
  }

  /** The value at a point, which must give every variable that occurs. */
  evaluate(valuation: Valuation): Rational {
    let sum = Rational.ZERO;
    for (const { monomial, coefficient } of this.terms()) {
      let product = coefficient;
      for (const [name, exponent] of monomial.powers) {
        const value = valuation.get(name);
        if (!value) throw new RangeError(`no value for ${name}`);
        product = product.mul(exponent === 1 ? value : value.pow(exponent));
      }
      sum = sum.add(product);
    }
    return sum;
  }

  /** The coefficients of `variable^0`, `variable^1` and so on. */
  coefficientsIn(variable: string): Polynomial[] {
    const groups = Array.from({ length: this.degree(variable) + 1 }, (): Term[] => []);
    for (const { monomial, coefficient } of this.terms()) {
      groups[monomial.exponentOf(variable)]?.push({ monomial: monomial.without(variable), coefficient });
    }
    return groups.map(Polynomial.fromTerms);
  }

  withoutConstant(): Polynomial {
    return this.sub(Polynomial.constant(this.constantTerm()));
  }

  /** The positive number that, divided out, leaves coprime integer coefficients. It is 1 for zero. */
  content(): Rational {
    let [top, bottom] = [0n, 1n];
    for (const { coefficient } of this.terms()) {
      top = gcd(top, coefficient.numerator);
      if (coefficient.denominator !== 1n) bottom = lcm(bottom, coefficient.denominator);
    }
    return top === 0n ? Rational.ONE : Rational.of(top, bottom);
  }

  /** The positive multiple with coprime integer coefficients. */
  primitive(): Polynomial {
    return this.scale(this.content().inverse());
  }

  equals(other: Polynomial): boolean {
    if (this.size !== other.size) return false;
    for (const [key, term] of this.byKey) if (!term.coefficient.equals(other.coefficient(key))) return false;
    return true;
  }

  /** The canonical form, such as `3/2*x^2*y - x + 1`. Equal polynomials print alike. */
  toString(): string {
    this.#text ??= formatTerms(this.sortedTerms());
    return this.#text;
  }

  toJSON(): string {
    return this.toString();
  }
}

/** Prints a sum of terms in the order given. */
export function formatTerms(terms: readonly Term[]): string {
  const printed = terms.map(({ monomial, coefficient }, index) => {
    const size = coefficient.abs();
    const body =
      monomial.degree === 0
        ? `${size}`
        : size.equals(Rational.ONE)
          ? monomial.key
          : `${size}*${monomial.key}`;
    if (coefficient.sign() < 0) return index === 0 ? `-${body}` : ` - ${body}`;
    return index === 0 ? body : ` + ${body}`;
  });
  return printed.join("") || "0";
}
