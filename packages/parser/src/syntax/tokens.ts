import { Rational } from "@surely/algebra";
import type { Span } from "@surely/pcfg";
import moo from "moo";
import { LIMITS } from "../limits.js";
import { InputError, overLimit } from "../text/diagnostic.js";

/** `type` is `name`, `number` or the like, or else the keyword or symbol in its usual spelling. */
export interface Token {
  readonly type: string;
  readonly text: string;
  readonly span: Span;
}

/** What sets one format's tokens apart. Patterns have no capturing groups and no flags. */
export interface Vocabulary {
  /** Separated by spaces, as are the symbols. */
  readonly keywords: string;
  readonly symbols: string;
  /** Other spellings of keywords and symbols. */
  readonly synonyms?: Readonly<Record<string, string>>;
  /** What starts a comment that runs to the end of the line. */
  readonly lineComment: RegExp;
  /** What else a name may hold after its first letter. */
  readonly nameMarks?: string;
  /** More kinds of token, tried first. `number` replaces the decimal numbers. */
  readonly patterns?: Readonly<Record<string, RegExp>>;
}

/** What a typesetter or a word processor makes of a symbol. Each counts where the format has that symbol. */
const TYPESET: Readonly<Record<string, string>> = {
  "<=": "≤⩽≦",
  ">=": "≥⩾≧",
  "!=": "≠",
  and: "∧",
  or: "∨",
  not: "¬",
  "-": "−–‐‑",
  "*": "·⋅×⋆∗★",
  "/": "∕⁄",
  inf: "∞",
  ":=": "≔←",
  "->": "→",
};

/** Letters and accents of the common scripts. Unicode's own classes take milliseconds to compile. */
const LETTER = "A-Za-z_ªµºÀ-ÖØ-öø-\u02af\u0370-\u037d\u0386\u0388-\u1fff\u3040-\ud7a3";
const LATER = `${LETTER}0-9\u0300-\u036f\u2080-\u209c`;
const DECIMAL = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/;

/** The type of every fixed spelling. */
function spellingsOf({ keywords, symbols, synonyms = {} }: Vocabulary): Map<string, string> {
  const spellings = new Map(`${keywords} ${symbols}`.split(" ").map((word) => [word, word]));
  for (const [spelling, type] of Object.entries(synonyms)) spellings.set(spelling, type);
  const types = new Set(spellings.values());
  for (const [type, signs] of Object.entries(TYPESET)) {
    if (types.has(type)) for (const sign of signs) spellings.set(sign, type);
  }
  spellings.delete("");
  return spellings;
}

function compile(vocabulary: Vocabulary, spellings: ReadonlyMap<string, string>): moo.Lexer {
  const { number = DECIMAL, ...patterns } = vocabulary.patterns ?? {};
  const spanning = Object.entries(patterns).map(([type, match]) => [type, { match, lineBreaks: true }]);
  return moo.compile({
    ...Object.fromEntries(spanning),
    blank: { match: /[\s\u200b-\u200d\u2060]+|\/\*[\s\S]*?\*\//, lineBreaks: true },
    comment: { match: new RegExp(`(?:${vocabulary.lineComment.source}).*`), lineBreaks: true },
    unclosed: /\/\*/,
    number,
    superscript: /[⁰¹²³⁴-⁹]+/,
    name: new RegExp(`[${LETTER}][${LATER}${vocabulary.nameMarks ?? ""}]*`),
    symbol: [...spellings.keys()].filter((spelling) => !/^[A-Za-z_]/.test(spelling)),
    stray: { match: /[\ud800-\udbff][\udc00-\udfff]|[\s\S]/, lineBreaks: true },
  });
}

/** Compiled on first use, so that a run pays only for the format that it reads. */
const lexers = new WeakMap<Vocabulary, moo.Lexer>();

/** A character that belongs to no token becomes one of the type `stray`, which no grammar takes. */
export function tokenise(vocabulary: Vocabulary, source: string): Token[] {
  const spellings = spellingsOf(vocabulary);
  const lexer = lexers.get(vocabulary) ?? compile(vocabulary, spellings);
  lexers.set(vocabulary, lexer);
  const tokens: Token[] = [];
  for (const { type = "stray", text, line, col } of lexer.reset(source)) {
    if (type === "blank" || type === "comment") continue;
    const span = { line, column: col, endLine: line, endColumn: col + text.length };
    if (type === "unclosed") throw new InputError("this comment is never closed with `*/`", span);
    if (type === "name" && text.length > LIMITS.nameLength) {
      throw overLimit("this name has too many letters", LIMITS.nameLength, span);
    }
    tokens.push({ type: spellings.get(text) ?? type, text: type === "name" ? text.normalize() : text, span });
    checkTokenCount(tokens.length, span);
  }
  return tokens;
}

/** Writes `x²` as `x^2`. */
export function withPlainPowers(tokens: readonly Token[]): Token[] {
  return tokens.flatMap((token) =>
    token.type === "superscript"
      ? [
          { ...token, type: "^" },
          { ...token, type: "number", text: token.text.normalize("NFKC") },
        ]
      : token,
  );
}

/** Whether nothing stands between two tokens. */
export function touch({ span: first }: Token, { span: second }: Token): boolean {
  return first.endLine === second.line && first.endColumn === second.column;
}

export function checkTokenCount(count: number, span: Span): void {
  if (count > LIMITS.tokens) throw overLimit("the program has too many tokens", LIMITS.tokens, span);
}

/** The exact value of a decimal number. */
export function decimalValue({ text, span }: Token): Rational {
  const [mantissa = "", exponent = "0"] = text.split(/e/i);
  if (mantissa.replace(".", "").length + Math.abs(Number(exponent)) > LIMITS.digits) {
    throw overLimit("this number has too many digits", LIMITS.digits, span);
  }
  const value = Rational.parse(`${mantissa}e${Number(exponent)}`);
  if (!value) throw new InputError(`\`${text}\` is not a number`, span);
  return value;
}
