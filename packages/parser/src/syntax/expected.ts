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
  /** The states that wait for this rule, the one that predicted it first. */
  readonly wantedBy: readonly State[];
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
  ["character", "a character"],
  ["typename", "a type"],
  ["(rv)", "`RV`"],
  ["(com)", "`Com_1`"],
  ["(body)", "`{`"],
  ["(newline)", "the end of the line"],
  ["(indent)", "an indented line"],
  ["(dedent)", "the end of the block"],
]);

function describeToken({ type, text }: Token): string {
  if (text === "") return DESCRIPTIONS.get(type) ?? type;
  if (type !== "stray" || /^[!-~]$/.test(text)) return `\`${text.slice(0, 40)}\``;
  if (text === "\x1b") return "a terminal's escape code (U+001B)";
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

/** The keywords that may come after a column. */
function keywordsAt({ states }: Column): string[] {
  const types = states.flatMap(({ rule, dot }) => {
    const symbol = rule.symbols[dot];
    return typeof symbol === "object" ? symbol.types : [];
  });
  return types.filter((type) => /^[A-Za-z]+$/.test(type) && !DESCRIPTIONS.has(type));
}

/** The token before the brackets that end just before `index`, as `while` is in `while (x) {`. */
function beforeBrackets(tokens: readonly Token[], index: number): Token | undefined {
  let [at, depth] = [index, 0];
  do {
    const type = tokens[--at]?.type;
    depth += Number(type === ")") - Number(type === "(");
  } while (depth > 0 && at > 0);
  return at < index - 1 ? tokens[at - 1] : undefined;
}

/** A name at the error, or just before it, that is nearly a keyword that could have stood there. */
function misspeltKeyword(
  column: Column,
  previous: Column | undefined,
  tokens: readonly Token[],
): InputError | undefined {
  const { index } = column;
  const suspects: [Token | undefined, string[]][] = [
    [tokens[index], keywordsAt(column)],
    [tokens[index - 1], previous ? keywordsAt(previous) : []],
    [beforeBrackets(tokens, index), tokens[index]?.type === "{" ? ["while", "if", "for", "switch"] : []],
  ];
  // A short name that recurs is a variable, however near to `if` or `or` it is.
  const isVariable = ({ text }: Token): boolean =>
    text.length < 3 && tokens.filter((other) => other.text === text).length > 1;
  for (const [token, keywords] of suspects) {
    const meant = token?.type === "name" && !isVariable(token) && likelyMeant(token.text, keywords);
    if (meant)
      return new InputError(`\`${token.text}\` is not a keyword; did you mean \`${meant}\`?`, token.span);
  }
  return undefined;
}

/** Explains why the token after the last of `columns` cannot be taken. */
export function syntaxError(
  grammar: Grammar,
  columns: readonly Column[],
  tokens: readonly Token[],
): InputError {
  const column = columns.at(-1) as Column;
  const token = tokens[column.index] as Token;
  const expected = expectations(grammar, column);
  const wantsName = expected.includes("a name") || [":=", "="].includes(tokens[column.index + 1]?.type ?? "");
  const reserved = wantsName && token.type !== "name" && /^[a-z]+$/.test(token.text);
  const found = `${describeToken(token)}${reserved ? ", which is a reserved word" : ""}`;
  return (
    misspeltKeyword(column, columns.at(-2), tokens) ??
    new ShapeError(`expected ${alternatives(expected)}, but found ${found}`, token.span)
  );
}
