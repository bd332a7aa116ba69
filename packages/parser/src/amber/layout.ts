import { type Token, touch } from "../syntax/tokens.js";
import { InputError } from "../text/diagnostic.js";

/** The widths that a tab commonly has. A file that mixes tabs and spaces must mean the same in all that fit it. */
const TAB_WIDTHS = [8, 4];

function markerAfter({ span: { endLine, endColumn } }: Token, type: string): Token {
  return { type, text: "", span: { line: endLine, column: endColumn, endLine, endColumn } };
}

/** Groups tokens by line, where brackets hold lines together. Writes out the `*` of `2x`, and drops a closing `;`. */
function linesOf(tokens: readonly Token[]): Token[][] {
  const lines: Token[][] = [];
  let depth = 0;
  for (const [index, token] of tokens.entries()) {
    const before = tokens[index - 1];
    if (!before || (depth <= 0 && before.span.line < token.span.line)) lines.push([]);
    if (before?.type === "number" && ["name", "("].includes(token.type) && touch(before, token)) {
      lines.at(-1)?.push({ ...token, type: "*" });
    }
    lines.at(-1)?.push(token);
    depth += Number(token.type === "(") - Number(token.type === ")");
  }
  for (const line of lines) while (line.at(-1)?.type === ";") line.pop();
  return lines.filter((line) => line.length > 0);
}

function widthOf(indent: string, tab: number): number {
  let width = 0;
  for (const space of indent) width += space === "\t" ? tab - (width % tab) : 1;
  return width;
}

/** The depth of each line, or the error in its indentation. */
function depthsOf(lines: readonly Token[][], indents: readonly string[], tab: number): number[] | InputError {
  const open = [widthOf(indents[0] ?? "", tab)];
  const depths: number[] = [];
  for (const [index, [first]] of lines.entries()) {
    const width = widthOf(indents[index] ?? "", tab);
    const opens = lines[index - 1]?.at(-1)?.type === ":";
    if (opens !== width > (open.at(-1) ?? 0)) {
      const message = opens
        ? "expected an indented line after `:`"
        : "this line is indented, but the one before does not end in `:`";
      return new InputError(message, first?.span);
    }
    if (opens) open.push(width);
    while (width < (open.at(-1) ?? 0)) open.pop();
    if (width !== open.at(-1))
      return new InputError("this line's indentation matches no outer line's", first?.span);
    depths.push(open.length - 1);
  }
  return depths;
}

/** The text before each line's first token. */
function indentsOf(lines: readonly Token[][], text: string): string[] {
  let [number, start] = [1, 0];
  return lines.map(([first]) => {
    const { line, column } = (first as Token).span;
    for (; number < line; number++) start = text.indexOf("\n", start) + 1;
    return text.slice(start, start + column - 1);
  });
}

function agreedDepths(lines: readonly Token[][], text: string): number[] {
  const indents = indentsOf(lines, text);
  const readings = TAB_WIDTHS.map((tab) => depthsOf(lines, indents, tab));
  const [depths, other = depths] = readings.filter((reading) => Array.isArray(reading));
  if (!depths) throw readings[0];
  const unclear = lines.find((_, index) => depths[index] !== other?.[index]);
  if (unclear)
    throw new InputError(
      "this line's block depends on the width of a tab; indent with tabs or with spaces",
      unclear[0]?.span,
    );
  return depths;
}

/** Marks line ends and changes of indentation with tokens. */
export function withLayout(tokens: readonly Token[], text: string): Token[] {
  const lines = linesOf(tokens);
  const depths = agreedDepths(lines, text);
  return lines.flatMap((line, index) => {
    const [depth = 0, next = 0] = [depths[index], depths[index + 1]];
    const end = (type: string): Token => markerAfter(line.at(-1) as Token, type);
    const changes = Array.from({ length: Math.abs(next - depth) }, () =>
      end(next > depth ? "(indent)" : "(dedent)"),
    );
    return [...line, end("(newline)"), ...changes];
  });
}
