import { type Atom, atom, type Formula, type Relation } from "./formula.js";
import { Monomial } from "./monomial.js";
import { formatTerms, Polynomial, type Term } from "./polynomial.js";
import { Rational } from "./rational.js";

const FACTOR = /^([^\s\d+\-*/^<>=.][^\s+\-*/^<>=]*)(?:\^(\d{1,4}))?$/;

function parseTerm(text: string, sign: Rational): Term | undefined {
  let [monomial, coefficient] = [Monomial.ONE, sign];
  for (const factor of text.split("*").map((part) => part.trim())) {
    const power = FACTOR.exec(factor);
    const value = power ? Rational.ONE : Rational.parse(factor);
    if (!value) return undefined;
    coefficient = coefficient.mul(value);
    if (power) monomial = monomial.mul(Monomial.of(power[1] as string, Number(power[2] ?? 1)));
  }
  return { monomial, coefficient };
}

/** Reads an expanded polynomial, as `toString` prints it: `3/2*x^2*y - x + 1`. Throws a `SyntaxError`. */
export function parsePolynomial(text: string): Polynomial {
  const terms = text
    .trim()
    .split(/(?=[+-])/)
    .map((part) => parseTerm(part.replace(/^[+-]/, ""), Rational.of(part.startsWith("-") ? -1 : 1)));
  if (terms.includes(undefined)) throw new SyntaxError("expected a polynomial such as 3/2*x^2*y - x + 1");
  return Polynomial.fromTerms(terms as Term[]);
}

/** Reads two expanded polynomials with one of `< <= == >= >` between them. Throws a `SyntaxError`. */
export function parseAtom(text: string): Atom {
  const [left, comparison, right, ...rest] = text.split(/(<=|>=|==|<|>)/);
  if (left === undefined || comparison === undefined || right === undefined || rest.length > 0) {
    throw new SyntaxError("expected a comparison such as x - y + 1 >= 0");
  }
  const difference = parsePolynomial(left).sub(parsePolynomial(right));
  return atom(
    comparison.startsWith("<") ? difference.neg() : difference,
    comparison.replace("<", ">") as Relation,
  );
}

/** Prints for people, with a positive term first where there is one: `n - x + 1`. */
export function formatPolynomial(polynomial: Polynomial): string {
  const terms = polynomial.sortedTerms();
  const first = terms.findIndex(({ coefficient }) => coefficient.sign() > 0);
  if (first > 0) terms.unshift(...terms.splice(first, 1));
  return formatTerms(terms);
}

function formatAtom({ polynomial, relation }: Atom): string {
  const terms = polynomial.withoutConstant().sortedTerms();
  const positive = Polynomial.fromTerms(terms.filter(({ coefficient }) => coefficient.sign() > 0));
  if (positive.isZero() && terms.length > 0) {
    return `${polynomial.withoutConstant().neg()} ${relation.replace(">", "<")} ${polynomial.constantTerm()}`;
  }
  return `${positive} ${relation} ${formatPolynomial(positive.sub(polynomial))}`;
}

/** Prints for people, as a predicate of the `.prob` language: `n >= x + 1 and (y > 0 or y < -2)`. */
export function formatFormula(formula: Formula): string {
  if (formula.kind === "atom") return formatAtom(formula);
  if (formula.parts.length === 0) return formula.kind === "and" ? "true" : "false";
  const operand = (part: Formula): string =>
    part.kind === "atom" ? formatAtom(part) : `(${formatFormula(part)})`;
  return formula.parts.map(operand).join(` ${formula.kind} `);
}
