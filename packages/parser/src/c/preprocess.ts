import { constantOf } from "../query/pieces.js";
import { parseTokens } from "../syntax/earley.js";
import type { Token } from "../syntax/tokens.js";
import { InputError } from "../text/diagnostic.js";
import { suggestion } from "../text/spelling.js";
import { Context } from "./context.js";
import { numberOf } from "./expressions.js";
import { grammar } from "./grammar.js";
import { Macros } from "./macros.js";
import type { CExpression } from "./tree.js";

const IGNORED = ["include", "pragma", "line", "warning"];
const DIRECTIVES = [...IGNORED, "define", "undef", "error", "if", "ifdef", "ifndef", "elif", "else", "endif"];

/** An open `#if`. Once one branch is `taken`, the later ones are skipped. */
interface Conditional {
  readonly opening: Token;
  active: boolean;
  taken: boolean;
}

/** Cuts a file into directives, which start with `#` and end with their line, and the code between them. */
function piecesOf(tokens: readonly Token[]): Token[][] {
  const pieces: Token[][] = [[]];
  let line = 0;
  for (const token of tokens) {
    const inDirective = pieces.at(-1)?.[0]?.type === "#";
    if (token.span.line > line && (inDirective || token.type === "#")) pieces.push([]);
    if (token.type !== "continuation") pieces.at(-1)?.push(token);
    line = token.span.line + Number(token.type === "continuation");
  }
  return pieces;
}

class Preprocessor {
  readonly output: Token[] = [];
  readonly open: Conditional[] = [];
  private readonly macros = new Macros();

  private get active(): boolean {
    return this.open.at(-1)?.active ?? true;
  }

  take(piece: readonly Token[]): void {
    const [first, word, ...rest] = piece;
    if (first?.type !== "#") {
      if (this.active) this.macros.expand(piece, this.output);
    } else if (word && /^(if|ifn?def|elif|else|endif)$/.test(word.text)) this.branch(word, rest);
    else if (word && this.active) this.obey(word, rest);
  }

  private obey({ text, span, type }: Token, [name, ...rest]: readonly Token[]): void {
    if (text === "define" || text === "undef") {
      if (!name) throw new InputError(`expected a name after \`#${text}\``, span);
      if (text === "define") this.macros.define(name, rest);
      else this.macros.forget(name.text);
    } else if (text === "error") throw new InputError("the preprocessor reaches this `#error`", span);
    else if (!IGNORED.includes(text) && type !== "number") {
      throw new InputError(`there is no directive \`#${text}\`${suggestion(text, DIRECTIVES)}`, span);
    }
  }

  private branch(word: Token, rest: readonly Token[]): void {
    if (word.text.startsWith("if")) this.open.push({ opening: word, active: false, taken: !this.active });
    const innermost = this.open.at(-1);
    if (!innermost) throw new InputError(`this \`#${word.text}\` has no \`#if\``, word.span);
    if (word.text === "endif") this.open.pop();
    else {
      innermost.active = !innermost.taken && (word.text === "else" || this.holds(word, rest));
      innermost.taken ||= innermost.active;
    }
  }

  private holds({ text, span }: Token, rest: readonly Token[]): boolean {
    if (!rest[0]) throw new InputError(`expected a condition after \`#${text}\``, span);
    if (text.endsWith("def")) return this.macros.has(rest[0].text) === (text === "ifdef");
    const asNumber = (token: Token, value: boolean): Token => ({
      ...token,
      type: "number",
      text: value ? "1" : "0",
    });
    const isAsked = (index: number): boolean =>
      rest[index - (rest[index - 1]?.type === "(" ? 2 : 1)]?.text === "defined";
    const answered = rest.flatMap((token, index) => {
      if (token.text === "defined") return [];
      return token.type === "name" && isAsked(index) ? asNumber(token, this.macros.has(token.text)) : token;
    });
    const tokens = this.macros
      .expand(answered)
      .map((token) => (token.type === "name" ? asNumber(token, false) : token));
    const condition = parseTokens<CExpression>(grammar(), "Expression", tokens);
    return !constantOf(numberOf(new Context([]), condition), "this").isZero();
  }
}

/** Obeys directives and expands macros. Included files are not read. */
export function preprocess(tokens: readonly Token[]): Token[] {
  const preprocessor = new Preprocessor();
  for (const piece of piecesOf(tokens)) preprocessor.take(piece);
  const [unclosed] = preprocessor.open;
  if (unclosed) throw new InputError("this conditional is never closed with `#endif`", unclosed.opening.span);
  return preprocessor.output;
}
