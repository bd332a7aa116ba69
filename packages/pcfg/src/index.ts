export {
  endsOf,
  isContinuous,
  isIntegerLaw,
  isIntegral,
  type Law,
  mapParameters,
  type Outcome,
  parametersOf,
  supportOf,
  validityOf,
} from "./law.js";
export type { Instruction, Node, Program, RangeEnd, Rounding, Span, Variable } from "./program.js";
