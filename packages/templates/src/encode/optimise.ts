import { type Deadline, Rational } from "@surely/algebra";
import { type LinearForm, solveLp, solveSdpExactly } from "@surely/solvers";
import { STRICT_MARGIN_DIVISOR } from "../settings.js";
import type { Encoding, Point } from "./encoding.js";
import { standardForm } from "./semidefinite.js";

export type Optimum = ({ readonly status: "solved" } & Point) | { readonly status: "infeasible" | "unknown" };

export interface Aim {
  readonly objective: LinearForm;
  readonly small: readonly number[];
}

/** Solves an encoding as it stands, as an LP unless it has blocks. */
export async function solveEncoding(
  encoding: Encoding,
  { objective, small }: Aim,
  deadline: Deadline,
): Promise<Optimum> {
  if (encoding.blocks.length > 0) return solveSdpExactly(standardForm(encoding, objective), { deadline });
  const { variables, constraints } = encoding;
  const result = await solveLp({ variables, constraints, objective, small }, { deadline });
  return result.status === "infeasible" ? result : { status: "solved", scalars: result.values, blocks: [] };
}

/** Solves an encoding such that its strict goals hold strictly. */
export async function optimise(encoding: Encoding, aim: Aim, deadline: Deadline): Promise<Optimum> {
  const { margin } = encoding;
  if (margin === undefined) return solveEncoding(encoding, aim, deadline);
  // The SDP solver's points are interior, so their margin is positive unasked if it can be.
  const objective = encoding.blocks.length > 0 ? [] : [[margin, Rational.ONE.neg()] as const];
  const widest = await solveEncoding(encoding, { ...aim, objective }, deadline);
  if (widest.status !== "solved") return widest;
  const width = widest.scalars[margin] as Rational;
  if (width.isZero()) return { status: "infeasible" };
  if (aim.objective.length === 0) return widest;
  encoding.demandMargin(width.div(Rational.of(STRICT_MARGIN_DIVISOR)));
  const best = await solveEncoding(encoding, aim, deadline);
  return best.status === "solved" ? best : widest;
}
