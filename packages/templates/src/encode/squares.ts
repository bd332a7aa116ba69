import { Monomial, Polynomial, Rational } from "@surely/algebra";
import { scaleProduct, square } from "../facts.js";
import type { Ray } from "./cone.js";

/** The roots of the squares, with positive weights, that completing the square takes out of a quadratic. */
function completedSquares(quadratic: Polynomial): Polynomial[] {
  const roots: Polynomial[] = [];
  let rest = quadratic;
  for (const name of quadratic.variables()) {
    const leading = rest.coefficient(Monomial.of(name, 2));
    if (leading.sign() <= 0) continue;
    const linear = rest.coefficientsIn(name)[1] as Polynomial;
    const root = Polynomial.variable(name).add(linear.scale(leading.mul(Rational.of(2)).inverse()));
    rest = rest.sub(root.mul(root).scale(leading));
    if (root.size > 1) roots.push(root);
  }
  return roots;
}

/** The squares that can cancel a quadratic premise. They settle most small cases that would need an SDP. */
export function opposingSquares(premise: Polynomial): Ray[] {
  return (premise.degree() === 2 ? completedSquares(premise.neg()) : []).map((root) => ({
    polynomial: root.mul(root),
    sign: "non-negative",
    products: (weight) => [scaleProduct({ factors: [], multiplier: square(root) }, weight)],
  }));
}
