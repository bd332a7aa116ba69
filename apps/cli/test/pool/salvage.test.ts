import { expect, it } from "vitest";
import { perform } from "../../src/commands/perform.js";
import { salvage } from "../../src/pool/lane.js";
import { WALK } from "../sandbox.js";

it("makes the report and the script of an interim result", async () => {
  const settings = { timeout: 100, smt2: "a.smt2", report: "a.html" };
  const source = { file: "a.prob", bytes: Buffer.from(WALK) };
  const job = { command: "prove", source, settings, due: Date.now() + 100_000 };
  const messages = [];
  await perform(job, (message) => messages.push(structuredClone(message)));
  const { outcome } = messages.find(({ kind }) => kind === "interim");
  expect(outcome).toMatchObject({ status: "proved", interim: true });
  expect(Object.keys(outcome.exports)).toEqual(["certificate"]);

  const { headline, exports } = await salvage({ run: perform }, job, outcome);
  expect(headline).toBe(outcome.headline);
  expect(exports.smt2).toContain("(check-sat)");
  expect(exports.report).toMatch(/<\/span>round 1<\/li>/);
});
