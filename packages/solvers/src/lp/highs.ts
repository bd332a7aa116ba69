import type { Highs, ModelData } from "highs";
import type { Basis, Place, Proposer } from "./basis.js";
import { type FloatProblem, inFloats } from "./floats.js";
import { FLOAT_TOLERANCE } from "./settings.js";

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

function run(highs: Highs, data: ModelData, seconds: number): Basis | undefined {
  const model = highs.createModel();
  try {
    model.options.set({
      output_flag: false,
      primal_feasibility_tolerance: FLOAT_TOLERANCE,
      dual_feasibility_tolerance: FLOAT_TOLERANCE,
      ...(Number.isFinite(seconds) ? { time_limit: seconds } : {}),
    });
    model.passModel(data);
    if (model.run().modelStatus !== highs.constants.modelStatus.optimal) return undefined;
    const { colStatus, rowStatus } = model.getBasis();
    const places = (codes: Int32Array): Place[] => Array.from(codes, (code) => PLACES[code] as Place);
    return { variables: places(colStatus), constraints: places(rowStatus) };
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
  return (problem, deadline) => {
    const proposal = run(highs, modelOf(inFloats(problem)), deadline.remaining());
    deadline.check();
    return proposal;
  };
}
