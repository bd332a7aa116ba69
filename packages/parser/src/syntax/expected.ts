import { alternatives, InputError, ShapeError } from "../text/diagnostic.js";
import { likelyMeant } from "../text/spelling.js";
import type { Grammar } from "./grammar.js";
import type { Token } from "./tokens.js";

/** The type of the token after the last. */
export const END = "(end)";

export type GrammarSymbol = string | { readonly types: readonly string[]; test(token: Token): boolean };

interface State {
  readonly rule: { readonly name: string; readonly symbols: readonly GrammarSymbol[] };
  readonly dot: number;
  /** The column where the rule began. */
  readonly reference: number;
  readonly isComplete: boolean;
}

/** What nearley knows before the token at `index`. */
export interface Column {
  readonly index: number;
  readonly states: readonly State[];
}

const DESCRIPTIONS: ReadonlyMap<string, string> = new Map([
  [END, "the end of the input"],
  ["name", "a name"],
  ["number", "a number"],
  ["string", "a string"],
  ["(body)", "`{`"],
  ["(newline)", "the end of the line"],
  ["(indent)", "an indented line"],
  ["(dedent)", "the end of the block"],
]);

function describeToken({ type, text }: Token): string {
  if (text === "") return DESCRIPTIONS.get(type) ?? type;
  if (type !== "stray" || /^[!-~]$/.test(text)) return `\`${text.slice(0, 40)}\``;
  const code = `U+${text.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
  return /\p{C}/u.test(text) ? `the character ${code}` : `\`${text}\` (${code})`;
}

/** What may come next, in words. */
function expectations({ labels }: Grammar, { states, index }: Column): string[] {
  const found = new Set<string>();
  const visited = new Set<string>();
  const add = (symbol: GrammarSymbol | undefined): void => {
    if (symbol === undefined) return;
    if (typeof symbol !== "string") {
      for (const type of symbol.types) found.add(DESCRIPTIONS.get(type) ?? `\`${type}\``);
    } else if (labels[symbol]) found.add(labels[symbol]);
    else if (!visited.has(symbol)) {
      visited.add(symbol);
      for (const { rule, dot, reference } of states) {
        if (reference === index && rule.name === symbol) add(rule.symbols[dot]);
      }
    }
  };
  let continues = false;
  for (const { rule, dot, reference, isComplete } of states) {
    if (isComplete || (reference === index && rule.name !== "Whole")) continue;
    const symbol = rule.symbols[dot];
    const label = labels[rule.name];
    const isOperator = dot === 1 && label === "an expression" && labels[`${rule.symbols[0]}`] === label;
    if (isOperator) continues = true;
    else add(symbol);
  }
  return continues ? [...found, "an operator"] : [...found];
}

const LOOKED_BACK = 2;

/** A name at the error, or just before it, that is nearly a keyword. */
function misspeltKeyword(grammar: Grammar, column: Column, tokens: readonly Token[]): InputError | undefined {
  const isWord = (type: string): boolean => /^[a-z]+$/.test(type) && !DESCRIPTIONS.has(type);
  const expected = column.states.flatMap(({ rule, dot }) => {
    const symbol = rule.symbols[dot];
    return typeof symbol === "object" ? symbol.types : [];
  });
  const all = grammar.rules.flatMap(([, symbols]) => symbols.split(/[ $,]+/));
  const occurrences = (word: string): number => tokens.filter(({ text }) => text === word).length;
  for (let back = 0; back < LOOKED_BACK; back++) {
    const token = tokens[column.index - back];
    // A short name that recurs is a variable, however near to `if` or `or` it is.
    if (token?.type !== "name" || (token.text.length < 4 && back > 0 && occurrences(token.text) > 1))
      continue;
    const meant = likelyMeant(token.text, (back === 0 ? expected : all).filter(isWord));
    if (meant)
      return new InputError(`\`${token.text}\` is not a keyword; did you mean \`${meant}\`?`, token.span);
  }
  return undefined;
}

/** Explains why the token after `column` cannot be taken. */
export function syntaxError(grammar: Grammar, column: Column, tokens: readonly Token[]): InputError {
  const token = tokens[column.index] as Token;
  const expected = expectations(grammar, column);
  const reserved = expected.includes("a name") && token.type !== "name" && /^[a-z]+$/.test(token.text);
  const found = `${describeToken(token)}${reserved ? ", which is a reserved word" : ""}`;
  return (
    misspeltKeyword(grammar, column, tokens) ??
    new ShapeError(`expected ${alternatives(expected)}, but found ${found}`, token.span)
  );
}
