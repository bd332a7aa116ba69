export { entails, mayHold, type Satisfiability, satisfy } from "./decide/satisfy.js";
export type { Method, MethodOptions } from "./encode/ladder.js";
export { Prover } from "./prover.js";
export { checkSmtLib, type SmtCheckResult } from "./smtlib/certificate.js";
export { SmtLibError } from "./smtlib/expressions.js";
export { type SmtResult, solveSmtLib } from "./smtlib/solve.js";
export { type Solution, TemplateSystem } from "./system.js";
export { Template } from "./template.js";
