// Runs the built command in a scratch folder, as a user would.
import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const COMMAND = fileURLToPath(new URL("../bin/surely.js", import.meta.url));

export const WALK =
  "int x;\nassume x >= 0;\nwhile x > 0 do\n  if prob(3/4) then x := x - 1 else x := x + 1 fi\nod\n";
export const ESCAPING_WALK = WALK.replace("3/4", "1/4");
export const FOREVER = "int x;\nwhile x > 0 do x := x + 1 od\n";
/** Whether this always ends is an open problem, so no machine is fast enough to decide it. */
export const COLLATZ =
  "int n;\nwhile n > 1 do\n  if n mod 2 == 0 then n := n div 2 else n := 3*n + 1 fi\nod\n";
export const BROKEN = "while x > 0 do\n  x := x - ;\nod\n";

const { NO_COLOR: _, FORCE_COLOR: __, ...ENVIRONMENT } = process.env;

export function sandbox(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "surely-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const wordsOf = (line) => [COMMAND, ...(typeof line === "string" ? line.split(" ").filter(Boolean) : line)];
  const run = (line, { env = {}, ...options } = {}) =>
    spawnSync(process.execPath, wordsOf(line), {
      cwd: folder,
      encoding: "utf8",
      env: { ...ENVIRONMENT, ...env },
      ...options,
    });
  return {
    path,
    write,
    run,
    read: (name) => readFileSync(path(name), "utf8"),
    list: (name = ".") => readdirSync(path(name), { recursive: true }).sort(),
    start: (line) => spawn(process.execPath, wordsOf(line), { cwd: folder, env: ENVIRONMENT }),
    json(line, options) {
      const { status, stdout } = run([...wordsOf(line).slice(1), "--json"], options);
      const answers = stdout
        .trimEnd()
        .split("\n")
        .map((text) => JSON.parse(text));
      return { status, answers, answer: answers[0] };
    },
  };
}
