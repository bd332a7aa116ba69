// Adding a regression test is adding one file to programs/. Its `truth:` comment is one of terminates, finite-time,
// infinite-time and diverges. A `gap:` comment marks a program whose truth is not established yet.
import { readdirSync, readFileSync } from "node:fs";
import { check, formatCertificate, parseCertificate } from "@surely/certificates";
import { parse } from "@surely/parser";
import { expect, test } from "vitest";
import { prove } from "../src/index.js";

const folder = new URL("programs/", import.meta.url);
const files = readdirSync(folder, { recursive: true })
  .filter((name) => name.includes("."))
  .sort();

test.each(files)("%s", async (fileName) => {
  const text = readFileSync(new URL(fileName, folder), "utf8");
  const truth = /truth: ([a-z-]+)/.exec(text)[1];
  const isGap = text.includes("gap:");
  const program = parse(text, { fileName });
  const result = await prove(program, isGap ? { timeout: 3 } : {});
  const verdict = truth === "diverges" ? "refuted" : "proved";
  expect(isGap ? [verdict, "unknown"] : [verdict]).toContain(result.verdict);
  if (truth !== "terminates") {
    const finite = truth === "finite-time";
    expect(isGap ? [finite, null] : [finite]).toContain(result.finiteExpectedTime);
  }
  if (result.certificate)
    expect(check(program, parseCertificate(formatCertificate(result.certificate))).status).toBe("accepted");
});
