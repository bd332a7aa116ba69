import { readFileSync } from "node:fs";

/** The manifest is one folder up, from the compiled module and from the bundle alike. */
export const VERSION: string = JSON.parse(
  readFileSync(new URL("../package.json", import.meta.url), "utf8"),
).version;
