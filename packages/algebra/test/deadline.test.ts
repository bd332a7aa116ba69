import { expect, test } from "vitest";
import { Deadline, OutOfTime } from "../src/index.js";

test("an abort ends a deadline and those made from it", () => {
  const controller = new AbortController();
  const inner = Deadline.of({ signal: controller.signal }).within(1e6);
  expect(inner.expired()).toBe(false);
  controller.abort();
  expect(() => inner.check()).toThrow(OutOfTime);
});

test("an attempt that runs out of time has no result, and other errors pass", async () => {
  expect(await Deadline.NEVER.attempt(0, (deadline) => deadline.check() ?? "done")).toBeUndefined();
  expect(await Deadline.NEVER.attempt(1e6, () => "done")).toBe("done");
  await expect(Deadline.NEVER.attempt(1e6, () => JSON.parse("{"))).rejects.toThrow(SyntaxError);
});
