import { OutOfTime } from "@surely/algebra";
import { parse } from "@surely/parser";
import { expect, test } from "vitest";
import { check, MalformedCertificate, parseCertificate } from "../src/index.js";

const graph = { observed: [], almostSurely: true, hints: [], given: { and: [] } };
const NO_ROUNDS = { kind: "terminates", rounds: [] };
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

function certificate(parts) {
  const proofs = [{ graph, steps: [], claim: NO_ROUNDS, witnesses: {}, ...parts }];
  return parseCertificate(JSON.stringify({ format: "surely-certificate", version: 1, proofs }));
}

const invariant = (location, fact) => ({ kind: "invariant", facts: { [location]: fact } });
const reasonOf = (text, parts) => check(parse(text), certificate(parts)).reason;

test.each([
  ["1e9999*x >= 0", /exponent/],
  [`${times(300, (index) => `x${index}`).join("*")} >= 0`, /factors/],
  [`${times(6, () => "9".repeat(20_000)).join("*")} >= 0`, /100000 digits/],
  [`${times(50_001, (index) => `x${index}`).join("+")} >= 0`, /50000 terms/],
])("a value that is large for its text is malformed: %#", (fact, message) => {
  const read = () => certificate({ steps: [invariant(0, fact)] });
  expect(read).toThrow(MalformedCertificate);
  expect(read).toThrow(message);
});

test("a name that looks like an exponent is read", () => {
  expect(certificate({ steps: [invariant(0, "x1e999 >= 1e9")] }).proofs).toHaveLength(1);
});

test("a fact that explodes under an update is rejected", () => {
  const text = `x := ${times(400, (index) => `a${index}`).join(" + ")}; assume x > 0`;
  expect(reasonOf(text, { steps: [invariant(1, "x^256 >= 0")] })).toMatch(/50000 terms/);
});

test("a run that keeps squaring is rejected", () => {
  const step = (transition) => ({ transition, branch: 0, choices: {}, draws: {} });
  const steps = ["5.0", ...times(60, () => ["0.0", "1.0", "2.0", "3.0"]).flat()].map(step);
  const claim = { kind: "diverges", strategy: { run: { inputs: { x: "3" }, steps }, set: {}, plays: [] } };
  expect(reasonOf("while x > 0 do x := x * x od", { claim })).toMatch(/100000 digits/);
});

test("a split that multiplies transitions is rejected", () => {
  const split = { kind: "split", splits: [{ location: 0, cases: times(600, (index) => `x >= ${index}`) }] };
  expect(reasonOf("assume x > 0", { steps: [split, split] })).toMatch(/copies more than/);
});

test("a sum of squares needs its Gram matrix, even beside an equality", () => {
  const products = [{ factors: ["x == 0"], multiplier: { basis: ["x", "y"], gram: [] } }];
  const witnesses = { "step 1: branch 0.0/0 keeps the invariant": { kind: "sum", products } };
  expect(reasonOf("assume x == 0; assume x > 0", { steps: [invariant(1, "x >= 1")], witnesses })).toMatch(
    /may be negative/,
  );
});

test("the limits are looked at within one long substitution", () => {
  let looks = 0;
  const signal = {
    get aborted() {
      return ++looks > 10;
    },
  };
  const steps = [invariant(1, "x^256 >= 0")];
  expect(() => check(parse("x := a + b; assume x > 0"), certificate({ steps }), { signal })).toThrow(
    OutOfTime,
  );
});
