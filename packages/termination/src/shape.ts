import { type Graph, type Transition, transitionsOf } from "@surely/pcfg";

export function isRandom({ branches }: Transition): boolean {
  return branches.length > 1 || branches.some(({ draws }) => draws.length > 0);
}

export function isAffine(graph: Graph): boolean {
  return transitionsOf(graph).every(
    ({ guard, branches }) =>
      guard.every(({ polynomial }) => polynomial.degree() <= 1) &&
      branches.every(
        ({ probability, updates }) =>
          probability.isConstant() && [...updates.values()].every((value) => value.degree() <= 1),
      ),
  );
}
