import type { Highs, ModelData } from "highs";
import type { Basis, Place, Proposer } from "./basis.js";
import { type FloatProblem, inFloats, magnified } from "./floats.js";
import { FLOAT_PIVOTS_PER_LINE, FLOAT_TOLERANCE } from "./settings.js";

/** By HiGHS's code for a basis status. */
const PLACES: readonly Place[] = ["lower", "basic", "upper", "zero", "zero"];

function modelOf({ variables, constraints, costs }: FloatProblem): ModelData {
  const size = { numRows: constraints.length, numCols: variables.length };
  const terms = constraints.flatMap((row) => row.terms);
  const starts = [0];
  for (const row of constraints) starts.push((starts.at(-1) as number) + row.terms.length);
  return {
    ...size,
    colCost: costs,
    colLower: variables.map(({ lower }) => lower),
    colUpper: variables.map(({ upper }) => upper),
    rowLower: constraints.map(({ lower }) => lower),
    rowUpper: constraints.map(({ upper }) => upper),
    matrix: {
      format: "csr",
      ...size,
      starts,
      indices: terms.map(([at]) => at),
      values: terms.map(([, value]) => value),
    },
  };
}

function run(highs: Highs, data: ModelData, seconds: number, start: Basis | undefined): Basis | undefined {
  const model = highs.createModel();
  try {
    model.options.set({
      output_flag: false,
      simplex_iteration_limit: FLOAT_PIVOTS_PER_LINE * (data.numRows + data.numCols),
      primal_feasibility_tolerance: FLOAT_TOLERANCE,
      dual_feasibility_tolerance: FLOAT_TOLERANCE,
      ...(Number.isFinite(seconds) ? { time_limit: seconds } : {}),
    });
    model.passModel(data);
    if (start) {
      const codes = Int32Array.from(start, (place) => PLACES.indexOf(place));
      model.setBasis({ colStatus: codes.slice(0, data.numCols), rowStatus: codes.slice(data.numCols) });
    }
    if (model.run().modelStatus !== highs.constants.modelStatus.optimal) return undefined;
    const { colStatus, rowStatus } = model.getBasis();
    return [...colStatus, ...rowStatus].map((code) => PLACES[code] as Place);
  } catch (error) {
    // HiGHS refuses numbers outside its range. The exact simplex then takes over.
    if (error instanceof highs.errors.HighsError) return undefined;
    throw error;
  } finally {
    model.dispose();
  }
}

let loading: Promise<Highs> | undefined;

/** Loads HiGHS, once. */
export async function loadHighs(): Promise<Proposer> {
  loading ??= import("highs").then((module) => (module.default as unknown as () => Promise<Highs>)());
  const highs = await loading;
  return (problem, deadline, start) => {
    const floats = inFloats(problem);
    const proposal = run(
      highs,
      modelOf(start ? magnified(floats, start) : floats),
      deadline.remaining(),
      start,
    );
    deadline.check();
    return proposal;
  };
}
