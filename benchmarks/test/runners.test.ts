import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describe, expect, it, vi } from "vitest";
import { FOREVER, sandbox, WALK } from "../../apps/cli/test/sandbox.js";
import { confirmScripts } from "../dist/smt2.js";

function benchmark(name, ...words) {
  const runner = fileURLToPath(new URL(`../dist/${name}.js`, import.meta.url));
  return spawnSync(process.execPath, [runner, ...words], { encoding: "utf8" });
}

describe("the runners", () => {
  it("count a corpus, name what is wrong or refuted without a label, and fail", () => {
    const table = "file\ttruth\na.prob\tfinite-time\nb.prob\tdiverges\nc.prob\tunlabelled\n";
    const box = sandbox({ "a.prob": WALK, "b.prob": WALK, "c.prob": FOREVER, "expected.tsv": table });
    const { status, stdout } = benchmark("corpus", box.path("."));
    expect(stdout).toMatch(
      /^wrong .* b\.prob \[diverges\]: proved\ndecided .* c\.prob \[unlabelled\]: refuted\n/,
    );
    expect(stdout).toContain("3 files, decided 2 (1 proved, 1 refuted), wrong 1, unknown 0, errors 0");
    expect(status).toBe(1);
  });

  it("run cases as their comments say", () => {
    const box = sandbox({
      "a.prob": `// run: runtime --at x=10\n// truth: 20\n// need: upper <= 21\n${WALK}`,
    });
    expect(benchmark("cases", box.path("."))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("decided 1"),
    });
  });

  it("have z3 confirm a proof's obligations, and catch a false one", async () => {
    const mixed =
      "int é; real and_; assume and_ >= 1/2;\nwhile é > 0 do é := é - 1; and_ := and_ + é^2 od; assert and_ > 0";
    const box = sandbox({ "set/walk\n(assert false).prob": WALK, "mixed.prob": mixed });
    box.run("prove set --smt2 scripts");
    box.run("verify mixed.prob --smt2 scripts");
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    expect(await confirmScripts(box.path("scripts"))).toBe(true);
    expect(log).toHaveBeenLastCalledWith(expect.stringContaining("2 of 2 proofs confirmed whole"));
    box.write("false/a.smt2", box.read("scripts/mixed.prob.smt2").replace(/^\(assert \(not .*/gm, ""));
    expect(await confirmScripts(box.path("false"))).toBe(false);
    log.mockRestore();
  });
});
