#!/usr/bin/env node
// CommonJS, because starting Node's ES module loader is a noticeable share of a short run.
const { statSync } = require("node:fs");
const { join } = require("node:path");

const modified = (path) => statSync(join(__dirname, "..", path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const bundled = modified("bundle/main.js");

// The bundle starts faster, but in a checkout `tsc -b` may have compiled newer code since it was made.
if (bundled > 0 && bundled >= modified("tsconfig.tsbuildinfo")) require("../bundle/main.js");
else if (modified("dist/main.js") > 0) import("../dist/main.js");
else {
  console.error("surely: this checkout is not built yet; `npm start -- --help` builds it");
  process.exitCode = 2;
}
