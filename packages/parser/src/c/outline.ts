import type { Token } from "../syntax/tokens.js";
import type { BodyToken } from "./grammar.js";
import { closingOf } from "./tokens.js";
import { STANDARD_TYPES } from "./types.js";

/** Words that change nothing in what a program computes. */
const DECORATIONS =
  /^(?:(?:__)?(?:const|volatile|inline|restrict)(?:__)?|__extension__|register|auto|_Noreturn)$/;
const ATTRIBUTES = /^__attribute(?:__)?$/;

/** The last token of what starts at `index` and counts as one token: a `sizeof`, a tagged type, or joined strings. */
function endOfUnit(tokens: readonly Token[], index: number): number {
  const type = tokens[index]?.type;
  let end = index;
  if (type === "string") while (tokens[end + 1]?.type === "string") end++;
  if (type === "sizeof") return tokens[end + 1]?.type === "(" ? closingOf(tokens, end + 1) : end + 1;
  if (type !== "struct" && type !== "union" && type !== "enum") return end;
  if (tokens[end + 1]?.type === "name") end++;
  return type !== "enum" && tokens[end + 1]?.type === "{" ? closingOf(tokens, end + 1) : end;
}

function simplify(tokens: readonly Token[]): Token[] {
  const kept: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index] as Token;
    if (ATTRIBUTES.test(token.text) && tokens[index + 1]?.type === "(") index = closingOf(tokens, index + 1);
    else if (!DECORATIONS.test(token.text)) {
      kept.push(token.type === "union" ? { ...token, type: "struct" } : token);
      index = endOfUnit(tokens, index);
    }
  }
  return kept;
}

/** C's grammar needs to know which names are types: those that a `typedef` has declared, and the standard ones. */
function markTypeNames(tokens: readonly Token[]): Token[] {
  const types = new Set(STANDARD_TYPES.keys());
  let inTypedef = false;
  let [braces, parentheses] = [0, 0];
  return tokens.map((token, index) => {
    const { type, text } = token;
    if (type === "typedef") [inTypedef, braces, parentheses] = [true, 0, 0];
    else if (type === ";") inTypedef = false;
    braces += Number(type === "{") - Number(type === "}");
    parentheses += Number(type === "(") - Number(type === ")");
    if (type !== "name") return token;
    const [before, next = ""] = [tokens[index - 1]?.type, tokens[index + 1]?.type];
    const isPointerToFunction = before === "*" && tokens[index - 2]?.type === "(";
    const isDeclared =
      inTypedef &&
      braces === 0 &&
      (parentheses === 0 ? [";", ",", "[", "("].includes(next) : isPointerToFunction);
    if (isDeclared && !(next === "(" && before === "typedef")) {
      types.add(text);
      return token;
    }
    return types.has(text) ? { ...token, type: "typename" } : token;
  });
}

/** Makes each function's body one token, so that a function that is never called may hold anything. */
function foldBodies(tokens: readonly Token[]): Token[] {
  const folded: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index] as Token;
    if (token.type === "{" && tokens[index - 1]?.type === ")") {
      const end = closingOf(tokens, index);
      const body: BodyToken = { ...token, type: "(body)", tokens: tokens.slice(index, end + 1) };
      folded.push(body);
      index = end;
    } else folded.push(token);
  }
  return folded;
}

/** The tokens of a preprocessed file, as the grammar takes them. */
export function outline(tokens: readonly Token[]): Token[] {
  return foldBodies(markTypeNames(simplify(tokens)));
}
