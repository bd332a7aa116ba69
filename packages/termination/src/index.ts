export { type ProveOptions, type ProveResult, prove } from "./prove.js";
export {
  boundRuntime,
  type RuntimeBound,
  type RuntimeOptions,
  type RuntimeResult,
} from "./runtime/bound-runtime.js";
