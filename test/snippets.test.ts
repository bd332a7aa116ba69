import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { describe, expect, it } from "vitest";
import { sandbox, WALK } from "../apps/cli/test/sandbox.js";
import { ROOT } from "../scripts/processes.js";
import { snippetsOf } from "../scripts/snippets.js";
import { manifestOf, publishedFolders } from "../scripts/workspace.js";

const packages = publishedFolders();

/** Runs a module in a project that has the built packages, and the files that the examples read. */
function runInProject(code) {
  const box = sandbox({ "example.mjs": code, "walk.prob": WALK });
  for (const folder of packages) {
    const link = box.path(join("node_modules", manifestOf(folder).name));
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(folder, link, "junction");
  }
  if (code.includes("walk.json")) box.run("prove walk.prob --certificate walk.json");
  const { status, stderr } = spawnSync(process.execPath, ["example.mjs"], {
    cwd: box.path("."),
    encoding: "utf8",
  });
  return { status, stderr };
}

describe("the packages' READMEs", () => {
  it.each(packages.map((folder) => relative(ROOT, folder)))(
    "%s has an example that checks itself",
    (folder) => {
      const snippets = snippetsOf(join(ROOT, folder, "README.md"));
      expect(snippets.join("")).toContain("node:assert");
      for (const code of snippets) expect(runInProject(code)).toEqual({ status: 0, stderr: "" });
    },
  );
});

describe("docs/libraries.md", () => {
  it.each(snippetsOf(join(ROOT, "docs/libraries.md")).map((code, index) => [index + 1, code]))(
    "example %i runs",
    (_, code) => {
      expect(runInProject(code)).toEqual({ status: 0, stderr: "" });
    },
  );
});
