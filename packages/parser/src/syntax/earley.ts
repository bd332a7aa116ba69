import type { Span } from "@surely/pcfg";
import nearley from "nearley";
import { LIMITS } from "../limits.js";
import { InputError, joinSpans } from "../text/diagnostic.js";
import { type Column, END, type GrammarSymbol, syntaxError } from "./expected.js";
import type { Grammar, Rule } from "./grammar.js";
import type { Token } from "./tokens.js";

function symbolOf(word: string): GrammarSymbol {
  if (/^[A-Z]/.test(word)) return word;
  const types = word.startsWith("$") ? word.slice(1).split(",") : [word];
  return { types, test: (token: Token): boolean => types.includes(token.type) };
}

function compileRule([name, text, build]: Rule, spanFrom: (start: number) => Span): nearley.ParserRule {
  const words = text.split(" ").filter((word) => word !== "");
  const kept = words.flatMap((word, index) => (/^[A-Z$]/.test(word) ? [index] : []));
  const [first = words.length] = kept;
  const postprocess: nearley.Postprocessor = build
    ? (values, start = 0) => build(spanFrom(start), ...kept.map((index) => values[index]))
    : (values) => values[first];
  return { name, symbols: words.map(symbolOf), postprocess };
}

/** nearley's own report explores the grammar recursively, and is never shown. */
class QuietParser extends nearley.Parser {
  reportError(): string {
    return "";
  }

  get column(): Column {
    return (this as unknown as { table: Column[] }).table[this.current] as Column;
  }
}

/** Watches the parser's memory, which grows with the rules that are open, and its time. */
class Budget {
  /** For each token that starts a rule, how many earlier starts enclose it. */
  private readonly depths: number[] = [];
  private states = 0;

  allows({ states, index }: Column): boolean {
    let outer = states.find(({ reference }) => reference === index - 1);
    while (outer?.reference === index - 1) outer = outer.wantedBy[0];
    const depth = outer ? (this.depths[outer.reference] ?? 0) + 1 : 0;
    if (index > 0) this.depths.push(depth);
    this.states += states.length - LIMITS.parserStatesPerToken;
    return depth <= LIMITS.openRules && this.states <= LIMITS.parserStates;
  }
}

function endToken(tokens: readonly Token[]): Token {
  const { endLine: line = 1, endColumn: column = 1 } = tokens.at(-1)?.span ?? {};
  return { type: END, text: "", span: { line, column, endLine: line, endColumn: column + 1 } };
}

/** The value of the one parse of `body` as the nonterminal `start`. */
export function parseTokens<Value>(grammar: Grammar, start: string, body: readonly Token[]): Value {
  const tokens = [...body, endToken(body)];
  const budget = new Budget();
  const lastColumns: Column[] = [];
  let taken = 0;
  const spanAt = (index: number): Span => (tokens[Math.max(0, index)] as Token).span;
  const spanFrom = (first: number): Span => joinSpans(spanAt(first), spanAt(taken - 1));
  const rules = [["Whole", `${start} ${END}`] as const, ...grammar.rules];
  const lexer = {
    reset: (): void => {},
    save: (): object => ({}),
    next: (): Token | undefined => {
      if (lastColumns.push(parser.column) > 2) lastColumns.shift();
      return budget.allows(parser.column) ? tokens[taken++] : undefined;
    },
  };
  const parser: QuietParser = new QuietParser(
    nearley.Grammar.fromCompiled({
      ParserRules: rules.map((rule) => compileRule(rule, spanFrom)),
      ParserStart: "Whole",
    }),
    { lexer: lexer as unknown as nearley.Lexer },
  );
  try {
    parser.feed("");
  } catch (error) {
    throw error instanceof Error && "token" in error ? syntaxError(grammar, lastColumns, tokens) : error;
  }
  if (taken < tokens.length) {
    const limits = `${LIMITS.statementNesting} levels of statements and ${LIMITS.expressionNesting} of expressions`;
    throw new InputError(`this is nested too deeply: the limit is ${limits}`, spanAt(taken));
  }
  if (parser.results.length !== 1) throw new Error(`the grammar gives ${parser.results.length} parses`);
  return parser.results[0] as Value;
}
