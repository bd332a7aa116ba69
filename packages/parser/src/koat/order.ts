/**
 * The symbols that `start` reaches, in an order in which only the edges to a loop's head lead backwards:
 * the reverse postorder of a depth-first search, whose back edges cut every cycle.
 */
export function layOut(
  start: string,
  successorsOf: (symbol: string) => string[],
): { order: string[]; heads: Set<string> } {
  const finished = new Set<string>();
  const seen = new Set([start]);
  const heads = new Set<string>();
  const path = [{ symbol: start, pending: successorsOf(start) }];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const next = top.pending.pop();
    if (next === undefined) {
      finished.add(top.symbol);
      path.pop();
    } else if (!seen.has(next)) {
      seen.add(next);
      path.push({ symbol: next, pending: successorsOf(next) });
    } else if (!finished.has(next)) heads.add(next);
  }
  return { order: [...finished].reverse(), heads };
}
