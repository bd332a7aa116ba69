import { MalformedCertificate } from "@surely/certificates";
import { describe, expect, it } from "vitest";
import { checkSmtLib, SmtLibError, solveSmtLib } from "../../src/index.js";

const declare = (names, sort = "Real") =>
  names
    .split(" ")
    .map((name) => `(declare-const ${name} ${sort})`)
    .join("\n");
const forall = (names, body, sort = "Real") =>
  `(assert (forall (${names
    .split(" ")
    .map((name) => `(${name} ${sort})`)
    .join(" ")}) ${body}))`;

const RANKING = `${declare("a b")}
  ${forall("x", "(=> (>= x 3) (>= (+ (* a x) b) 0))")}
  ${forall("x", "(=> (>= x 3) (>= (- (* a x) (* a (- x 0.5))) 1))")}
  (check-sat) (get-model)`;

/** That an invariant holds at the start, is kept by a step, and implies a goal. */
function induction(unknowns, invariant, { start, guard, next, goal }, sort = "Real") {
  return `${declare(unknowns)}
    (define-fun inv ((x Real) (y Real)) Bool ${invariant})
    ${forall("x y", `(=> ${start} (inv x y))`, sort)}
    ${forall("x y", `(=> (and (inv x y) ${guard}) (inv ${next}))`, sort)}
    ${forall("x y", `(=> (inv x y) ${goal})`, sort)}`;
}

const AFFINE = "(>= (+ (* a x) (* b y) c) 0)";
const TWO_AFFINE = `(and ${AFFINE} (>= (+ (* d x) (* e y) f) 0))`;
const ORIGIN = "(and (= x 0) (= y 0))";

async function modelOf(text, options = {}) {
  const result = await solveSmtLib(text, options);
  if (result.verdict !== "proved") return result.verdict;
  expect(checkSmtLib(text, result.certificate)).toEqual({ verdict: "proved", model: result.model });
  return Object.fromEntries([...result.model].map(([name, value]) => [name, `${value}`]));
}

describe("solveSmtLib", () => {
  it("finds a small model", async () => {
    expect(await modelOf(RANKING)).toEqual({ a: "2", b: "0" });
  });

  it("reads powers", async () => {
    const text = `${declare("c")} ${forall("x", "(= (^ (+ x 1) 3) (+ (^ x 3) (* c x (+ x 1)) 1))")}`;
    expect(await modelOf(text)).toEqual({ c: "3" });
  });

  it("reads definitions, let, quoted names, comments and any line ends", async () => {
    const text = `\uFEFF(set-logic NRA) ; a comment\r(declare-fun |the bound| () Real)\r\n(define-fun sq ((v Real)) Real (* v v))
      ${forall("x-1", "(! (let ((y (- x-1 1))) (<= (- 3 (sq y)) |the bound| 3)) :named top)")}`;
    expect(await modelOf(text)).toEqual({ "the bound": "3" });
  });

  it("does not confuse a quantified variable with an unknown or a variable of the same name", async () => {
    expect(await modelOf(`${declare("x")} (assert (= x 1)) ${forall("x", "(> x 0)")}`)).toBe("unknown");
    expect(await modelOf("(assert (or (forall ((x Real)) (>= x 0)) (forall ((x Real)) (< x 0))))")).toBe(
      "unknown",
    );
    const gap = "(=> (> x 0) (>= x 1))";
    expect(await modelOf(forall("x", gap, "Int"))).toEqual({});
    expect(await modelOf(forall("x", gap, "Int") + forall("x", gap))).toBe("unknown");
  });

  it("gives integer unknowns whole values", async () => {
    expect(await modelOf(`${declare("n", "Int")} ${forall("x", "(=> (<= x 2.5) (<= x n))")}`)).toEqual({
      n: "3",
    });
  });

  it("keeps to the method and the time that it is given", async () => {
    const text = `${declare("c")} ${forall("x", "(>= (+ (* x x) c) (* 2 x))")}`;
    expect(await modelOf(text, { method: "handelman" })).toBe("unknown");
    expect(await solveSmtLib(text, { timeout: 0 })).toEqual({ verdict: "unknown", reason: "out of time" });
  });

  it.each([
    [
      "an affine invariant",
      induction("a b c", AFFINE, {
        start: ORIGIN,
        guard: "true",
        next: "(+ x 3) (+ y 7)",
        goal: "(=> (<= x 30) (<= y 70))",
      }),
    ],
    [
      "two that support each other",
      induction("a b c d e f", TWO_AFFINE, {
        start: ORIGIN,
        guard: "true",
        next: "(+ x y) (+ y 1)",
        goal: "(>= x 0)",
      }),
    ],
    [
      "a large constant",
      induction(
        "a b c",
        AFFINE,
        { start: ORIGIN, guard: "(< x 12345)", next: "(+ x 1) y", goal: "(<= x 12345)" },
        "Int",
      ),
    ],
    [
      "a multiplier other than 0 and 1",
      induction("a b c", AFFINE, {
        start: "(and (= x 1) (= y 1))",
        guard: "true",
        next: "(* 3 x) (* 3 y)",
        goal: "(=> (> y 5) (> x 4))",
      }),
    ],
    [
      "an equality",
      induction("a b c", "(= (+ (* a x) (* b y) c) 0)", {
        start: ORIGIN,
        guard: "true",
        next: "(+ x 1) (+ y 2)",
        goal: "(= y (* 2 x))",
      }),
    ],
    [
      "a quadratic invariant",
      induction("a b c d e", "(>= (+ (* a x x) (* b x) (* c y) (* d y y) e) 0)", {
        start: ORIGIN,
        guard: "true",
        next: "(+ x 1) (+ y x)",
        goal: "(<= (* 2 y) (- (* x x) x))",
      }),
    ],
    [
      "an ellipse",
      induction("a b c", "(<= (+ (* a x x) (* b y y)) c)", {
        start: "(and (= x 1) (= y 0))",
        guard: "true",
        next: "(- (* 0.6 x) (* 0.7 y)) (+ (* 0.7 x) (* 0.6 y))",
        goal: "(<= x 2)",
      }),
    ],
    ["a product of unknowns", `${declare("a b")} ${forall("x", "(= (* a b x) (* 6 x))")} (assert (> a b 1))`],
    ["a choice between conclusions", `${declare("a")} (assert (or (> a 5) (< a (- 5)))) (assert (< a 0))`],
  ])("finds unknowns in premises: %s", async (_, text) => {
    expect(await modelOf(text)).not.toBe("unknown");
  });

  it("finds no invariant for a false assertion", async () => {
    expect(
      await modelOf(
        induction("a b c", AFFINE, { start: ORIGIN, guard: "true", next: "(+ x 1) y", goal: "(<= x 9)" }),
      ),
    ).toBe("unknown");
  });

  it.each([
    ["", "1:1 expected at least one"],
    ["\u0000\u0001", "1:1 unexpected character"],
    ["(assert\n  (> y 0))", '2:6 "y" is not declared'],
    ["(assert (> 1 0)", '1:1 this "(" is never closed'],
    ["(assert true))", '1:14 this ")" closes nothing'],
    ["(assert |x)", "1:9 this quotation is never closed"],
    ["(assert (+ 1 2))", "1:9 expected a formula"],
    ["(assert (> (/ 1 0) 0))", "1:17 division by zero"],
    ["(assert (constructor 1))", '1:9 the function "constructor" is not supported'],
    ["(assert (not (forall ((x Real)) (> x 0))))", "1:14 the only quantifier"],
    ["(declare-const a Bool)", "1:18 expected the sort"],
    ["(declare-const a Real)(declare-const a Real)", '1:38 "a" is already declared'],
    ["(assert (> (^ 2 0.5) 0))", "1:17 expected a whole exponent"],
    ["(assert (> (ite true 1 2) 0))", "1:22 ite is supported on formulas only"],
    ["(push 1)", '1:2 the command "push" is not supported'],
    ["(define-fun f () Real f)(assert (> f 0))", "1:23 definitions are nested"],
    ["(".repeat(100_000), "1:401 nested more than"],
    [
      `(assert (let ((a 10)) ${"(let ((a (* a a))) ".repeat(20)}(> a 0)${")".repeat(22)}`,
      "1:227 a number has more than",
    ],
  ])("places the error in text %#", async (text, expected) => {
    const error = await solveSmtLib(text).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SmtLibError);
    expect(`${error.line}:${error.column} ${error.message}`).toContain(expected);
  });
});

describe("checkSmtLib", async () => {
  const valid = JSON.parse((await solveSmtLib(RANKING)).certificate);
  const check = (changes, text = RANKING) => checkSmtLib(text, JSON.stringify({ ...valid, ...changes }));

  it.each([
    [{ model: { a: "1", b: "0" } }, "line 4"],
    [{ model: { a: "2", b: "-7" } }, "line 3"],
    [{ model: { a: "2" } }, 'no value for "b"'],
    [{ witnesses: [] }, "one witness for each"],
  ])("rejects %j", (changes, reason) => {
    expect(check(changes)).toEqual({ verdict: "refuted", reason: expect.stringContaining(reason) });
  });

  it("rejects a fraction for an integer unknown", () => {
    expect(check({ model: { a: "5/2", b: "0" } }, RANKING.replace("a Real", "a Int")).reason).toContain(
      "not an integer",
    );
  });

  it.each([{ version: 2 }, { format: "other" }, { model: { a: 2 } }, { witnesses: [{ kind: "trust" }] }])(
    "refuses to read %j",
    (changes) => {
      expect(() => check(changes)).toThrow(MalformedCertificate);
    },
  );
});
