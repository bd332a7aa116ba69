import type { Diagnostic } from "../text/diagnostic.js";
import { oneLetterApart } from "../text/spelling.js";
import { inventoryOf } from "./rewrite.js";
import type { Statement } from "./tree.js";

const MOST_WARNINGS = 20;
/** Longer names are compared by their ends alone, to keep the index small. */
const INDEXED_LETTERS = 6;
/** Only numbered families fill a bucket, and the first few stand for the rest. */
const BUCKET_SIZE = 16;

/** Two names that are one letter apart have a key in common. */
function keysOf(name: string): string[] {
  if (name.length > 2 * INDEXED_LETTERS + 2) return longKeysOf(name);
  const shortened = Array.from({ length: name.length }, (_, at) => name.slice(0, at) + name.slice(at + 1));
  return [name, ...shortened, ...(name.length > 2 * INDEXED_LETTERS ? longKeysOf(name) : [])];
}

function longKeysOf(name: string): string[] {
  return [`${name.slice(0, INDEXED_LETTERS)}-`, `-${name.slice(-INDEXED_LETTERS)}`];
}

/** Whether two near names are more likely a family, as `x` and `y`, `x1` and `x2`, or `x` and `x0` are. */
function areSiblings(first: string, second: string): boolean {
  const stem = (name: string): string => name.replace(/\d/g, "");
  return stem(first) === stem(second) || (first.length === 1 && second.length === 1);
}

/** Warns of each variable that is neither declared nor set, and is one letter from one that is. */
export function likelyTypos(body: Statement, declared: ReadonlyMap<string, unknown>): Diagnostic[] {
  const { expressions, assigned } = inventoryOf(body);
  const known = new Set([...assigned, ...declared.keys()]);
  const suspects = expressions.filter((part) => part.kind === "name").filter(({ name }) => !known.has(name));
  if (suspects.length === 0) return [];
  const index = new Map<string, string[]>();
  for (const name of known) {
    for (const key of keysOf(name)) index.set(key, [...(index.get(key) ?? []), name].slice(0, BUCKET_SIZE));
  }
  const warnings: Diagnostic[] = [];
  for (const { name, span } of suspects) {
    if (known.has(name) || warnings.length === MOST_WARNINGS) continue;
    known.add(name);
    const near = keysOf(name).flatMap((key) => index.get(key) ?? []);
    const meant = near.find((other) => oneLetterApart(name, other) && !areSiblings(name, other));
    if (meant)
      warnings.push({
        message: `\`${name}\` is never set, so it is an input; did you mean \`${meant}\`?`,
        span,
      });
  }
  return warnings;
}
