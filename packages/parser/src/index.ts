export { type Format, parse, type Reading, type ReadOptions, read } from "./read.js";
export { decode } from "./text/decode.js";
export { type Diagnostic, formatDiagnostic, InputError } from "./text/diagnostic.js";
