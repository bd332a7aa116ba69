import type { Program } from "@surely/pcfg";
import { lower } from "./lower/statements.js";
import { tokenise } from "./prob/grammar.js";
import { readProb } from "./prob/read.js";
import { decode, normalise } from "./text/decode.js";
import { type Diagnostic, InputError } from "./text/diagnostic.js";

export type Format = "prob" | "c" | "amber" | "pgcl" | "koat";

export interface ReadOptions {
  readonly format?: Format | undefined;
  readonly fileName?: string | undefined;
  readonly entry?: string | undefined;
}

export interface Reading {
  readonly program: Program;
  readonly format: Format;
  readonly text: string;
  readonly warnings: Diagnostic[];
}

export function read(source: string | Uint8Array, _options: ReadOptions = {}): Reading {
  const text = typeof source === "string" ? normalise(source) : decode(source);
  const tokens = tokenise(text);
  if (tokens.length === 0) throw new InputError("the program is empty");
  return { program: lower(readProb(tokens)), format: "prob", text, warnings: [] };
}

export function parse(source: string | Uint8Array, options: ReadOptions = {}): Program {
  return read(source, options).program;
}
