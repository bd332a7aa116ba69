import { readFileSync } from "node:fs";
import { check, formatCertificate, MalformedCertificate, parseCertificate } from "@surely/certificates";
import { parse } from "@surely/parser";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { prove } from "../src/index.js";

const textOf = (name) => readFileSync(new URL(`programs/${name}.prob`, import.meta.url), "utf8");
const certificateFor = async (name) => formatCertificate((await prove(parse(textOf(name)))).certificate);
const statusOf = (text, json) => check(parse(text), parseCertificate(json)).status;

test.each([
  ["linear/barely-biased", "diverges/barely-biased"],
  ["linear/integer-countdown", "diverges/real-countdown"],
  ["incremental/guess-then-flip", "diverges/flip-then-guess"],
  ["incremental/step-is-input", "diverges/step-may-be-zero"],
  ["polynomial/squared-sample", "diverges/squared-sample"],
])(
  "the certificates of %s and its twin survive reformatting, and fit only their own program",
  async (...twins) => {
    for (const [own, other] of [twins, twins.toReversed()]) {
      const json = await certificateFor(own);
      const reformatted = textOf(own)
        .replace(/\/\/.*/g, "")
        .replace(/\s+/g, " /* gap */\r\n\t");
      expect([statusOf(reformatted, json), statusOf(textOf(other), json)]).toEqual(["accepted", "rejected"]);
    }
  },
);

/** Every object and list in a document, with the key that it is stored under. */
function* partsOf(value, key) {
  if (typeof value !== "object") return;
  yield [key, value];
  for (const [inner, part] of Object.entries(value))
    yield* partsOf(part, Array.isArray(value) ? `${key}[]` : inner);
}

/** Changes to a document, each of which makes a step false or missing. */
function alterationsOf(document) {
  return [...partsOf(document)].flatMap(([key, part]) => {
    const each = (change) => Object.keys(part).map((at) => () => change(at));
    if (["rounds", "products", "plays"].includes(key)) return each((at) => part.splice(Number(at), 1));
    if (key === "witnesses") return each((at) => delete part[at]);
    if (key === "products[]" && typeof part.multiplier === "string")
      return [() => Object.assign(part, { multiplier: `${part.multiplier} + 1/7` })];
    if (key === "rounds[]" && part.kind === "ranking")
      return [() => Object.assign(part, { step: "0" }), () => Object.assign(part, { map: {} })];
    if (key === "run") return [() => Object.assign(part, { steps: [] })];
    return [];
  });
}

const ALTERED = [
  "linear/running-example",
  "linear/negative-component",
  "incremental/noisy-phases",
  "incremental/disjunctive-invariant",
  "polynomial/point-in-disc",
  "diverges/squared-sample",
  "diverges/fair-inner-loop",
];
const certificates = new Map();
beforeAll(async () => {
  for (const name of ALTERED) certificates.set(name, await certificateFor(name));
}, 120_000);

test("a certificate with a false or missing step is rejected", () => {
  fc.assert(
    fc.property(fc.constantFrom(...ALTERED), fc.nat(), (name, pick) => {
      const document = JSON.parse(certificates.get(name));
      const alterations = alterationsOf(document);
      alterations[pick % alterations.length]();
      expect(statusOf(textOf(name), JSON.stringify(document))).toBe("rejected");
    }),
    { seed: 11, numRuns: 200 },
  );
});

test("any other damage is judged or called malformed, and never crashes the checker", () => {
  const junk = fc.constantFrom(
    null,
    -1,
    0,
    7,
    1e9,
    0.5,
    "",
    "0",
    "x",
    "1/0",
    "0.0",
    "x >= 0",
    "__proto__",
    [],
    {},
    true,
  );
  fc.assert(
    fc.property(fc.constantFrom(...ALTERED), fc.nat(), fc.nat(), junk, (name, pick, field, value) => {
      const document = JSON.parse(certificates.get(name));
      const parts = [...partsOf(document)]
        .map(([, part]) => part)
        .filter((part) => Object.keys(part).length > 0);
      const part = parts[pick % parts.length];
      part[Object.keys(part)[field % Object.keys(part).length]] = value;
      try {
        expect(["accepted", "rejected"]).toContain(statusOf(textOf(name), JSON.stringify(document)));
      } catch (error) {
        expect(error).toBeInstanceOf(MalformedCertificate);
      }
    }),
    { seed: 12, numRuns: 400 },
  );
});
