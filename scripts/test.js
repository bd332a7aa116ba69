// `npm test [-- FILTERS]`: set-up, the linter, the type checker and the tests.
import { run, script } from "./processes.js";
import { setUp } from "./set-up.js";

await script(async () => {
  // The build type-checks every package's source.
  await setUp();
  run("biome", ["check", "--error-on-warnings", "."], { shown: true });
  run("tsc", ["-p", "scripts"], { shown: true });
  run("vitest", ["run", ...process.argv.slice(2)], { shown: true });
});
