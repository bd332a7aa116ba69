import { describe, expect, it } from "vitest";
import { COMMANDS } from "../src/arguments/commands.js";
import { parseArguments } from "../src/arguments/parse.js";
import { exitStatusOf } from "../src/status.js";
import { sandbox, WALK } from "./sandbox.js";

describe("usage", () => {
  it("shows help with examples, and the version", () => {
    const { run } = sandbox();
    expect(run("--help")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("surely prove walk.prob"),
    });
    expect(run("bound --help").stdout).toMatch(/--at-most[\s\S]*Examples:\n {2}surely bound/);
    expect(run("--version").stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  });

  it("accepts every example in its help", () => {
    for (const [name, { examples }] of Object.entries(COMMANDS)) {
      for (const example of examples) {
        const words = example.replace(/ <.*/, "").match(/'[^']*'|\S+/g);
        expect(parseArguments(words)).toMatchObject({ kind: "request", request: { command: name } });
      }
    }
  });

  it.each([
    ["", "Usage: surely"],
    ["proove a.prob", "Did you mean prove?"],
    ["prove", "missing required argument"],
    ["prove a.prob --timeout 0", "positive number of seconds"],
    ["prove a.prob --jobs many", "whole number"],
    ["prove a.prob --shard 3/2", "i from 1 to n"],
    ["prove a.prob --format java", "Allowed choices"],
    ["prove - -", "only once"],
    ["check a.prob", "certificate"],
    ["prove a.smt2", "`surely solve` reads it"],
    ["simulate a.prob --at x=0,5", "decimal point"],
    ["simulate a.prob --at y=1", "its inputs are x"],
    ["simulate a.prob --at x=1/2", "it is an integer"],
    ["bound a.prob", "exactly one of"],
    ["bound a.prob --fails --at-most 1 --at-least 0", "cannot be used with"],
  ])("refuses `%s`", (line, message) => {
    const { status, stdout, stderr } = sandbox({ "a.prob": WALK, "a.smt2": "" }).run(line);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toContain(message);
  });

  it("exits with the first of 70, 2, 1, 3, 0 that occurs", () => {
    const statuses = ["proved", "unknown", "refuted", "error", "fault"];
    expect(statuses.map((_, last) => exitStatusOf(statuses.slice(0, last + 1)))).toEqual([0, 3, 1, 2, 70]);
  });
});
