import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { sandbox } from "../apps/cli/test/sandbox.js";
import { ROOT } from "../scripts/processes.js";

describe.each(readdirSync(join(ROOT, "examples")))("examples/%s", (name) => {
  const lines = [...readFileSync(join(ROOT, "examples", name), "utf8").matchAll(/^\W+surely (.*)$/gm)].map(
    ([, line]) => line,
  );

  it("says how to run it", () => {
    expect(lines[0]).toContain(`examples/${name}`);
  });

  it.each(lines)("surely %s", (line) => {
    const words = line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
    const { status, answer } = sandbox().json(words, { cwd: ROOT });
    expect({ status, verdict: answer.verdict, warnings: answer.warnings }).toEqual({
      status: 0,
      verdict: "proved",
    });
  });
});
