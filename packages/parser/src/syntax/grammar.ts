import type { Span } from "@surely/pcfg";

/** Makes a rule's value from its span and the values of its kept symbols. It may run on a dead end. */
// biome-ignore lint/suspicious/noExplicitAny: each rule annotates the values that its own symbols give
export type Build = (span: Span, ...values: any[]) => unknown;

/**
 * A nonterminal, its symbols separated by spaces, and how to build its value; by default that is its first
 * kept value. A `Capitalised` symbol is a nonterminal, and is kept. `$+,-` is a token of one of these
 * types, and is kept. Any other symbol is a token of that type, and is dropped.
 */
export type Rule = readonly [name: string, symbols: string, build?: Build];

export interface Grammar {
  readonly rules: readonly Rule[];
  /** What messages call a nonterminal, instead of listing the tokens that may start it. */
  readonly labels: Readonly<Record<string, string>>;
}

/** A list under construction. It is immutable, as several partial parses may extend the same one. */
export interface Chain<Item> {
  readonly before?: Chain<Item> | undefined;
  readonly last: Item;
}

/** Takes linear time, so call it only in a rule that a closing token ends. */
export function itemsOf<Item>(chain: Chain<Item> | undefined): Item[] {
  const items: Item[] = [];
  for (let link = chain; link; link = link.before) items.push(link.last);
  return items.reverse();
}

/** The rules for a `Chain` of one or more items. Left recursion keeps parsing linear. */
export function listOf(name: string, item: string, separator = ""): Rule[] {
  return [
    [name, item, (_, last: unknown): Chain<unknown> => ({ last })],
    [name, `${name} ${separator} ${item}`, (_, before: Chain<unknown>, last: unknown) => ({ before, last })],
  ];
}

/** The rules for `symbols` or nothing, which gives `undefined`. */
export function optional(name: string, symbols: string): Rule[] {
  return [
    [name, symbols],
    [name, ""],
  ];
}
