import { Rational } from "@surely/algebra";
import type { LinearForm, SdpProblem } from "@surely/solvers";
import type { Constraint, Encoding } from "./encoding.js";

/** An encoding in the SDP solver's standard form. Slack scalars come after the encoding's own. */
export function standardForm(
  { variables, blocks, constraints }: Encoding,
  objective: LinearForm,
): SdpProblem<Rational> {
  const scalars = variables.map(({ lower }) => ({ free: !lower?.isZero() }));
  const bounds = variables.map(
    ({ lower, upper }, variable): Constraint => ({
      terms: [[variable, Rational.ONE]],
      lower: lower?.isZero() ? undefined : lower,
      upper,
    }),
  );
  const equations = [...constraints, ...bounds].flatMap(({ terms, entries = [], lower, upper }) => {
    if (lower && upper?.equals(lower)) return [{ form: { scalars: terms, entries }, value: lower }];
    return [lower, upper].flatMap((value, side) => {
      if (!value) return [];
      const slack = [scalars.push({ free: false }) - 1, Rational.of(side === 0 ? -1 : 1)] as const;
      return [{ form: { scalars: [...terms, slack], entries }, value }];
    });
  });
  return { scalars, blocks, constraints: equations, objective: { scalars: objective, entries: [] } };
}
