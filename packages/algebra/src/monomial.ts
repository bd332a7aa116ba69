export type Power = readonly [variable: string, exponent: number];

/** A product of variables. Two monomials are equal when their keys are. */
export class Monomial {
  static readonly ONE: Monomial = new Monomial([]);

  /** The printed form, such as `x^2*y`; empty for the monomial 1. */
  readonly key: string;
  readonly degree: number;

  /** `powers` is sorted by variable, and its exponents are positive. */
  private constructor(readonly powers: readonly Power[]) {
    let [key, degree] = ["", 0];
    for (const [name, exponent] of powers) {
      key += `${key && "*"}${name}${exponent === 1 ? "" : `^${exponent}`}`;
      degree += exponent;
    }
    this.key = key;
    this.degree = degree;
  }

  static of(variable: string, exponent = 1): Monomial {
    return exponent === 0 ? Monomial.ONE : new Monomial([[variable, exponent]]);
  }

  /** Every monomial in `variables` of at most the given degree, lowest degree first. */
  static upToDegree(variables: readonly string[], degree: number): Monomial[] {
    const all = [Monomial.ONE];
    let layer = [{ monomial: Monomial.ONE, from: 0 }];
    for (let reached = 0; reached < degree; reached++) {
      layer = layer.flatMap(({ monomial, from }) =>
        variables
          .slice(from)
          .map((name, at) => ({ monomial: monomial.mul(Monomial.of(name)), from: from + at })),
      );
      for (const { monomial } of layer) all.push(monomial);
    }
    return all;
  }

  /** Graded lexicographic order: negative when `left` is the smaller one. */
  static compare(left: Monomial, right: Monomial): number {
    if (left.degree !== right.degree) return left.degree - right.degree;
    for (const [index, [name, exponent]] of left.powers.entries()) {
      const [otherName, otherExponent] = right.powers[index] as Power;
      if (name !== otherName) return name < otherName ? 1 : -1;
      if (exponent !== otherExponent) return exponent - otherExponent;
    }
    return 0;
  }

  mul(other: Monomial): Monomial {
    if (other.degree === 0) return this;
    if (this.degree === 0) return other;
    const merged: Power[] = [];
    let next = 0;
    for (const power of this.powers) {
      let candidate = other.powers[next];
      for (; candidate && candidate[0] < power[0]; candidate = other.powers[++next]) merged.push(candidate);
      if (candidate?.[0] === power[0]) {
        merged.push([power[0], power[1] + candidate[1]]);
        next++;
      } else merged.push(power);
    }
    return new Monomial(merged.concat(other.powers.slice(next)));
  }

  /** The quotient, if `other` divides this monomial. */
  div(other: Monomial): Monomial | undefined {
    if (other.powers.some(([name, exponent]) => this.exponentOf(name) < exponent)) return undefined;
    const reduced = this.powers.map(([name, exponent]): Power => [name, exponent - other.exponentOf(name)]);
    return new Monomial(reduced.filter(([, exponent]) => exponent > 0));
  }

  exponentOf(variable: string): number {
    return this.powers.find(([name]) => name === variable)?.[1] ?? 0;
  }

  without(variable: string): Monomial {
    return new Monomial(this.powers.filter(([name]) => name !== variable));
  }

  toString(): string {
    return this.key || "1";
  }
}
