import { expect, test } from "vitest";
import { formatDiagnostic } from "../../src/index.js";

const at = (line: number, column: number, endColumn: number) => ({
  message: "bad",
  span: { line, column, endLine: line, endColumn },
});

test("shows the place, the line and a caret, which follows tabs", () => {
  expect(formatDiagnostic(at(2, 7, 9), "skip;\n\tx := yy\n", "a.prob")).toBe(
    "a.prob:2:7: bad\n  \tx := yy\n  \t     ^^",
  );
});

test("shows only the file without a span", () => {
  expect(formatDiagnostic({ message: "bad" }, "", "a.prob")).toBe("a.prob: bad");
});

test("shows a window of a long line", () => {
  const [, line = "", caret = ""] = formatDiagnostic(
    at(1, 5001, 5002),
    `${"a".repeat(5000)}!${"b".repeat(5000)}`,
    "f",
  ).split("\n");
  expect(line.length).toBeLessThan(130);
  expect(line[caret.indexOf("^")]).toBe("!");
});

test("does not pass a terminal's escape codes on", () => {
  expect(formatDiagnostic(at(1, 1, 2), "\x1b[2J", "f")).toBe("f:1:1: bad\n  ?[2J\n  ^");
});
