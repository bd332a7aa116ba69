import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { FOREVER, sandbox } from "../apps/cli/test/sandbox.js";
import { ROOT } from "../scripts/processes.js";
import { manifestOf, publishedFolders } from "../scripts/workspace.js";

describe("the workspace", () => {
  it("gives an install from git the command's dependencies, at the libraries' versions", () => {
    const { dependencies } = manifestOf(join(ROOT, "apps/cli"));
    expect(manifestOf(ROOT).dependencies).toEqual(dependencies);
    const wanted = publishedFolders().flatMap((folder) =>
      Object.entries(manifestOf(folder).dependencies ?? {}),
    );
    for (const [name, range] of wanted) expect(range).toBe(dependencies[name] ?? range);
  });

  it("passes a relative path, the JSON and the exit status through `npm start`", () => {
    const cwd = sandbox({ "a.prob": FOREVER }).path(".");
    // The settings of the `npm test` around this one would hide those of the checkout.
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => name !== "npm_config_loglevel"),
    );
    const words = ["--prefix", ROOT, "start", "--", "prove", "a.prob", "--json"];
    const { status, stdout } = spawnSync("npm", words, { cwd, env, encoding: "utf8" });
    expect({ status, ...JSON.parse(stdout) }).toMatchObject({
      status: 1,
      file: "a.prob",
      verdict: "refuted",
    });
  });
});
