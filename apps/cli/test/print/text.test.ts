import { afterEach, describe, expect, it, vi } from "vitest";
import { ProgressLine } from "../../src/print/progress-line.js";
import { describeResult } from "../../src/print/text.js";
import { wrapped } from "../../src/print/words.js";

const plain = (_, text) => text;

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

describe("text for people", () => {
  it("puts each clause of a reason on its own line, and details under their source", () => {
    const details = ["first", "second"].map((text) => ({ line: 2, excerpt: "while x > 0 do", text }));
    const outcome = { status: "unknown", headline: "no proof; tried all", details, warnings: ["mind"] };
    expect(describeResult({ file: "a", outcome }, plain).split("\n")).toEqual([
      "a: unknown: no proof",
      "  tried all",
      "  warning: mind",
      "  line 2: while x > 0 do",
      "    first",
      "    second",
    ]);
  });

  it("wraps between words, not counting colours", () => {
    expect(wrapped("  \x1b[2mone\x1b[0m two three\n\nfour", 9)).toBe(
      "  \x1b[2mone\x1b[0m two\n    three\n\nfour",
    );
  });

  it.each([
    [true, ["\r\x1b[Kworking …", "\r\x1b[K"]],
    [false, []],
  ])("draws and erases a progress line only on a terminal (%s)", (isTTY, expected) => {
    const written = [];
    vi.useFakeTimers();
    vi.stubGlobal("process", {
      ...process,
      env: {},
      stderr: { isTTY, columns: 10, write: (text) => written.push(text) },
    });
    const line = new ProgressLine(() => "working on a file");
    vi.advanceTimersToNextTimer();
    line.close();
    expect(written).toEqual(expected);
  });
});
