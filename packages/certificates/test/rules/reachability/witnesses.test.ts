import { FALSE, parsePolynomial, Rational, TRUE } from "@surely/algebra";
import { describe, expect, it } from "vitest";
import { all, derive, judge, nodeOf, towards } from "../judge.js";

const NO_STEP = { branch: 0, choices: new Map(), draws: new Map() };
const ZERO = parsePolynomial("0");
const goalOf = (derivation) => ({ kind: "fails", node: nodeOf(derivation, "assert") });
const counting = (update, last = "assert x < 0") =>
  `int x; x := 0; while x < 1000000 do x := ${update} od; ${last}`;

/** A piece that goes round the loop, and one that leaves it for the failure. */
function existential(
  derivation,
  { inside = ["x >= 0", "x < 1000000"], rank = "1000000 - x", counter = "0", ...step } = {},
) {
  const [{ entry }, location] = [derivation.graph, nodeOf(derivation, "loop")];
  const idOf = (source, kind) => towards(derivation, source, kind)[0].id;
  const [round] = towards(derivation, location, "loop");
  const values = (items, value) => new Map(items.map(({ name }) => [name, value]));
  const pieces = [
    {
      location,
      region: all(...inside),
      rank: [parsePolynomial(rank)],
      transition: round.id,
      branch: 0,
      choices: values(round.locals, parsePolynomial(step.choice ?? "0")),
      draws: values(round.branches[0].draws, Rational.of(step.draw ?? 0)),
      successors: [0, 1].map((piece) => ({ piece, counter: parsePolynomial(counter) })),
    },
    {
      ...NO_STEP,
      location,
      region: all("x >= 1000000"),
      rank: [parsePolynomial("-1")],
      transition: idOf(location, "failed"),
      successors: [],
    },
  ];
  const run = { inputs: new Map(), steps: [{ ...NO_STEP, transition: idOf(entry, "loop") }] };
  return judge(derivation, { kind: "reaches", goal: goalOf(derivation), run, pieces });
}

describe("an existential witness", () => {
  it("shows a long run to a failure", async () => {
    expect(await existential(derive(counting("x + 1")))).toBe("some run fails the assertion on line 1");
  });

  it("needs a rank that falls, and that is bounded below", async () => {
    expect(await existential(derive(counting("x")))).toMatch(/makes progress/);
    expect(await existential(derive(counting("x - 1")), { inside: ["x < 1000000"], rank: "x" })).toMatch(
      /makes progress/,
    );
  });

  it("needs the run to arrive, and each step to be enabled", async () => {
    expect(await existential(derive(counting("x - 1")), { inside: ["x >= 5", "x <= 4"] })).toMatch(/arrives/);
    expect(await existential(derive(counting("x + 1", "assert x != 2000000")))).toMatch(/is possible/);
  });

  it("takes only choices and draws that can happen", async () => {
    expect(await existential(derive(counting("x + ndet[0, 1]")), { choice: "1" })).toMatch(/^some run/);
    expect(await existential(derive(counting("x + ndet[-1, 0]")), { choice: "1" })).toMatch(/is possible/);
    expect(await existential(derive(counting("x + sample(Geometric(0.5))")), { draw: 1 })).toMatch(
      /^some run/,
    );
    expect(await existential(derive(counting("x - sample(Geometric(0.5))")), { draw: -1 })).toMatch(
      /is possible/,
    );
  });

  it("keeps its counter an integer", async () => {
    expect(await existential(derive(counting("x + 1")), { counter: "1/2" })).toMatch(/fraction/);
  });

  it("with no piece needs the run itself to end in the goal", async () => {
    const derivation = derive("x := 1; assert x > 0");
    const run = { inputs: new Map(), steps: [] };
    expect(await judge(derivation, { kind: "reaches", goal: goalOf(derivation), run, pieces: [] })).toMatch(
      /arrives/,
    );
  });
});

describe("a universal witness", () => {
  function universal(derivation, rank = parsePolynomial("1000000 - x"), inputs = new Map()) {
    const ranks = new Map([[nodeOf(derivation, "loop"), [rank]]]);
    return judge(derivation, {
      kind: "always-reaches",
      goal: goalOf(derivation),
      example: { inputs, steps: [] },
      ranks,
    });
  }

  it("shows that every run fails", async () => {
    expect(await universal(derive(counting("x + ndet[1, 2]")))).toBe(
      "every run fails the assertion on line 1",
    );
  });

  it("is rejected if some run goes on forever, or stops elsewhere", async () => {
    expect(await universal(derive(counting("x + ndet[0, 2]")))).toMatch(/lowers the rank/);
    expect(await universal(derive(counting("x + 1")), ZERO)).toMatch(/lowers the rank/);
    expect(await universal(derive(counting("x + 1", "assert x != 1000001")))).toMatch(/only in the goal/);
    expect(await universal(derive(counting("x + 1", "assume x < 5; assert x < 0")))).toMatch(
      /only in the goal/,
    );
  });

  it("is rejected if no input is as given", async () => {
    expect(await universal(derive(counting("x + 1"), { given: FALSE }))).toMatch(/as given/);
    expect(await universal(derive(counting("x + 1"), { given: TRUE }))).toMatch(/^every run/);
  });

  it("may not rest on an operation that is not modelled", async () => {
    const text =
      "int main() { int x = 0; while (x < 1000000) x++; double r = sqrt(4.0 * x); assert(r < -1); }";
    expect(await universal(derive(text, {}, "c"))).toMatch(/not modelled/);
  });
});
