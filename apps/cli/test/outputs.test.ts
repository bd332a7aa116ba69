import { once } from "node:events";
import { lstatSync, symlinkSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { BROKEN, FOREVER, sandbox, WALK } from "./sandbox.js";

describe("output files", () => {
  it.each([
    ["--certificate a.prob", "is an input"],
    ["--report link", "is an input"],
    ["--certificate b.prob", "is a program"],
    ["--certificate none/a.json", "cannot write none/a.json: no such file or folder"],
    ["--smt2 b.prob/a.smt2", "not a folder"],
    ["--certificate out --smt2 ./out", "both name"],
    ["b.prob --certificate link", "names a folder"],
  ])("refuses `%s`, and touches nothing", (flags, message) => {
    const box = sandbox({ "a.prob": WALK, "b.prob": FOREVER });
    symlinkSync("a.prob", box.path("link"));
    expect(box.run(`prove a.prob ${flags}`)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
    expect([box.read("a.prob"), box.read("b.prob"), box.list()]).toEqual([
      WALK,
      FOREVER,
      ["a.prob", "b.prob", "link"],
    ]);
  });

  it("leaves an earlier file alone when there is no result", () => {
    const box = sandbox({ "a.prob": BROKEN, "a.json": "earlier" });
    box.run("prove a.prob --certificate a.json");
    expect([box.read("a.json"), box.list()]).toEqual(["earlier", ["a.json", "a.prob"]]);
  });

  it("writes through a link", () => {
    const box = sandbox({ "a.prob": WALK, "real.json": "earlier" });
    symlinkSync("real.json", box.path("link.json"));
    box.run("prove a.prob --certificate link.json");
    expect(lstatSync(box.path("link.json")).isSymbolicLink()).toBe(true);
    expect(JSON.parse(box.read("real.json")).format).toBe("surely-certificate");
  });

  it("mirrors several inputs in a folder", () => {
    const box = sandbox({ "set/one/a.prob": WALK, "set/two/a.prob": FOREVER });
    box.run("prove set --certificate out");
    expect(box.list("out")).toEqual(["one", "one/a.prob.json", "two", "two/a.prob.json"]);
    expect(box.run("check set/two/a.prob out/two/a.prob.json").status).toBe(0);
  });
});

describe("standard output", () => {
  it("holds only the export that is sent there", () => {
    const box = sandbox({ "a.prob": WALK });
    const { stdout, stderr } = box.run("prove a.prob --certificate -");
    expect(stderr).toMatch(/^a\.prob: proved/);
    expect(box.run("check a.prob -", { input: stdout }).status).toBe(0);
  });

  it("has colour only where it is wanted", () => {
    const { run } = sandbox({ "a.prob": WALK });
    const coloured = (env) => run("prove a.prob", { env }).stdout.includes("\x1b[");
    expect([{}, { FORCE_COLOR: "1" }, { FORCE_COLOR: "1", NO_COLOR: "1" }].map(coloured)).toEqual([
      false,
      true,
      false,
    ]);
  });

  it("does not pass a name's control characters to the terminal", () => {
    expect(sandbox({ "a\x1b[2J.prob": WALK }).run("prove .").stdout).toMatch(/^a\?\[2J\.prob: proved/);
  });

  it("ends quietly when its reader has gone", async () => {
    const child = sandbox({ "a.prob": WALK }).start("prove a.prob");
    child.stdout.destroy();
    const [complaints, [status]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
    expect({ status, complaints }).toEqual({ status: 141, complaints: [] });
  });
});
