// `npm run check-install`: installs Surely as a user would, outside the checkout, and uses it there.
import assert from "node:assert/strict";
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { pack } from "./pack.js";
import { ROOT, run, script } from "./processes.js";
import { snippetsOf } from "./snippets.js";
import { manifestOf, publishedFolders } from "./workspace.js";

const SCRATCH = mkdtempSync(join(tmpdir(), "surely-install-"));
process.on("exit", () => rmSync(SCRATCH, { recursive: true, force: true }));

/**
 * A new project with these packages installed.
 * @param {string} name
 * @param {string[]} packages
 */
function projectWith(name, packages) {
  const cwd = join(SCRATCH, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ name, private: true, type: "module" }));
  run("npm", ["install", "--no-audit", "--no-fund", ...packages], { cwd });
  return cwd;
}

/** @param {string} cwd */
function useCommand(cwd) {
  const surely = (/** @type {string[]} */ ...words) =>
    run(join(cwd, "node_modules/.bin/surely"), words, { cwd });
  copyFileSync(join(ROOT, "examples/random-walk.prob"), join(cwd, "walk.prob"));
  assert.match(surely("prove", "walk.prob", "--certificate", "walk.json"), /^walk\.prob: proved/);
  assert.match(surely("check", "walk.prob", "walk.json"), /^walk\.prob: proved/);
  assert.match(surely("graph", "walk.prob", "--svg"), /<svg/);
}

/**
 * Runs each package's own example, and compiles a use of every library against the installed types.
 * @param {string} cwd
 */
function useLibraries(cwd) {
  const manifests = publishedFolders().map(manifestOf);
  for (const { name } of manifests) {
    const installed = join(cwd, "node_modules", name);
    assert.ok(existsSync(join(installed, "LICENSE")), `${name} has no licence`);
    for (const snippet of snippetsOf(join(installed, "README.md"))) {
      writeFileSync(join(cwd, "example.js"), snippet);
      run("node", ["example.js"], { cwd });
    }
  }
  const libraries = manifests.filter(({ exports }) => exports);
  const imports = libraries.map(({ name }) => `export * as ${basename(name)} from "${name}";\n`);
  writeFileSync(join(cwd, "types.ts"), imports.join(""));
  run("tsc", ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2023", "types.ts"], { cwd });
}

await script(async () => {
  const tarballs = await pack(join(SCRATCH, "tarballs"));
  for (const tarball of tarballs) run("publint", ["run", tarball, "--strict"]);
  console.log(`ok  publint accepts the ${tarballs.length} tarballs`);

  const project = projectWith("from-tarballs", tarballs);
  useCommand(project);
  useLibraries(project);
  console.log("ok  from the tarballs: the command, the READMEs' examples and the types");

  const checking = tarballs.filter((tarball) =>
    /-(algebra|pcfg|parser|certificates)-/.test(basename(tarball)),
  );
  const checker = projectWith("checker-alone", checking);
  assert.ok(!["z3-solver", "highs"].some((solver) => existsSync(join(checker, "node_modules", solver))));
  for (const name of ["walk.prob", "walk.json"]) copyFileSync(join(project, name), join(checker, name));
  const example = snippetsOf(join(ROOT, "docs/libraries.md")).find((code) =>
    code.includes("parseCertificate"),
  );
  writeFileSync(
    join(checker, "example.js"),
    example ?? assert.fail("docs/libraries.md has no example of checking"),
  );
  run("node", ["example.js"], { cwd: checker });
  console.log("ok  the checker works with no solver installed");

  useCommand(projectWith("from-git", [`git+${pathToFileURL(ROOT).href.replace(/\/$/, "")}`]));
  console.log("ok  from git, at the last commit: the command");
});
