import { readFileSync } from "node:fs";

/**
 * The code of a Markdown page's `js` blocks.
 * @param {string} path
 */
export function snippetsOf(path) {
  return [...readFileSync(path, "utf8").matchAll(/^```js\r?\n(.*?)^```/gms)].map((match) => match[1] ?? "");
}
