// `npm run benchmark -- NAME ARGUMENTS`: the runner benchmarks/src/NAME.ts, after any set-up that it needs.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { launch } from "./launch.js";
import { ROOT } from "./processes.js";

const [name] = process.argv.splice(2, 1);
if (!existsSync(join(ROOT, `benchmarks/src/${name}.ts`))) {
  console.error("usage: npm run benchmark -- NAME [ARGUMENTS], with a NAME from docs/benchmarks.md");
  process.exit(2);
}
await launch(join(ROOT, `benchmarks/dist/${name}.js`));
