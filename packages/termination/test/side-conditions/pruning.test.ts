import { FALSE, parsePolynomial, Rational } from "@surely/algebra";
import { describe, test } from "vitest";
import { all, expectFault, setUp, terminates } from "./forgery.js";

/** x falls by 1 on average, through a plunge that may never come. */
const RARE_PLUNGE =
  "x := 0; while x >= 0 and 0 < p and p <= 1 do if prob(p) then x := x - 1 / p fi; p := p / 2 od";

/** A fair walk lifts x back to 0 each time. Gives the loop, its falling transition, and a true round for the walk. */
function fairLift() {
  const loop = setUp(
    "int x; while true do if x >= 0 then x := x - 1 else x := x + sample(Unif{-1, 1}) fi od",
  );
  const top = loop.transitions.find(({ branches }) => branches[0].draws.length === 0).id;
  const walk = loop.ids.find((id) => id !== top);
  const first = { ...loop.round, map: loop.at("x"), drifting: [top], kept: new Map([[top, FALSE]]) };
  return {
    loop,
    first,
    second: {
      ...loop.round,
      kind: "spread",
      component: walk,
      map: loop.at("-x"),
      kept: new Map([[walk, FALSE]]),
    },
  };
}

describe("ranking", () => {
  const ranking = (loop, fields = {}) =>
    terminates({ ...loop.round, kind: "ranking", map: loop.at("x"), ...fields });

  test("the map must be non-negative where it prunes", async () => {
    const loop = setUp("while x < 0 do x := x - 1 od");
    await expectFault(loop, ranking(loop), /non-negative and makes progress/);
  });

  test("expectations use true moments", async () => {
    const loop = setUp("while x > 0 do u := sample(Unif[-1, 1]); x := x + u^2 - 0.3 od");
    await expectFault(
      loop,
      ranking(loop, { step: parsePolynomial("0.3") }),
      /does not rise on average|makes progress/,
    );
  });

  test("the step must be positive", async () => {
    const loop = setUp("assume y >= 0; while x > 0 do x := x - y od", { facts: ["y >= 0"] });
    await expectFault(loop, ranking(loop, { step: parsePolynomial("y") }), /step size is positive/);
  });

  test("the step must not change", async () => {
    const loop = setUp("while x > 0 do x := x / 2 od");
    await expectFault(loop, ranking(loop, { step: parsePolynomial("1/2*x") }), /not constant/);
  });

  test("a rare, deep undershoot does not count as falling", async () => {
    const loop = setUp(RARE_PLUNGE);
    await expectFault(loop, ranking(loop), /stays non-negative/);
    await expectFault(loop, ranking(loop, { neverRising: loop.ids }), /stays non-negative/);
  });

  test("a negative map must stay negative", async () => {
    const { loop, first, second } = fairLift();
    await expectFault(loop, terminates({ ...first, kind: "ranking" }, second), /stays negative/);
  });

  test("a transition that is said never to raise the map must not", async () => {
    const { loop, first, second } = fairLift();
    await expectFault(
      loop,
      terminates({ ...first, kind: "ranking", neverRising: loop.ids }, second),
      /the map does not rise on/,
    );
  });

  test.each(["ranking", "spread"])("a %s round needs progress", async (kind) => {
    const idle = setUp("while x > 0 do skip od");
    await expectFault(idle, ranking(idle, { kind }), /makes progress/);
  });

  test("a part that is called empty must be", async () => {
    const idle = setUp("while x > 0 do skip od");
    await expectFault(idle, terminates({ ...idle.round, kind: "empty" }), /is empty/);
  });

  test("a region may not read the step's own draw", async () => {
    const loop = setUp("while x > 0 do x := x + sample(Unif[-1, 2]) od");
    const kept = new Map([[loop.ids[0], all(`${loop.transitions[0].branches[0].draws[0].name} > 5`)]]);
    const last = { kind: "empty", component: loop.round.component, kept: loop.round.kept };
    await expectFault(
      loop,
      terminates({ ...loop.round, kind: "ranking", map: loop.at("x"), kept }, last),
      /not a live variable/,
    );
  });

  test("spread counts only under fixed noise, and only without outward drift", async () => {
    const fading = setUp(RARE_PLUNGE);
    await expectFault(fading, ranking(fading, { kind: "spread" }), /not fixed/);
    const escaping = setUp("while x > 0 do x := x + sample(Unif{-1, 2}) od");
    await expectFault(escaping, ranking(escaping, { kind: "spread" }), /does not rise on average/);
  });
});

describe("drift", () => {
  const drift = (loop, fields) =>
    terminates({ ...loop.round, kind: "drift", map: loop.at("x"), drifting: loop.ids, ...fields });

  test("the noise must be bounded", async () => {
    const loop = setUp(RARE_PLUNGE);
    await expectFault(loop, drift(loop, {}), /has no bound/);
    await expectFault(loop, drift(loop, { variance: Rational.of(1000) }), /variance is bounded/);
  });

  test("other transitions may not raise the map, even fairly", async () => {
    const { loop, first, second } = fairLift();
    await expectFault(loop, terminates({ ...first, kind: "drift" }, second), /the map does not rise on/);
  });

  test("the map must fall, by a positive step", async () => {
    const idle = setUp("while x >= 0 do skip od");
    await expectFault(idle, drift(idle, {}), /falls on average/);
    await expectFault(idle, drift(idle, { step: parsePolynomial("0") }), /step size is positive/);
  });

  test("only a drifting transition may be pruned, and only where the map is non-negative", async () => {
    const idle = setUp("while x >= 0 do skip od");
    await expectFault(idle, drift(idle, { drifting: [] }), /does not drift/);
    const sinking = setUp("while x < 0 do x := x + sample(Unif[-3, -1]) od");
    await expectFault(sinking, drift(sinking, {}), /is non-negative/);
  });
});

describe("variant, departure and arrival", () => {
  const outcome = (loop, lower, upper = lower, chance = "1", branch = 0) => {
    const window = { lower: parsePolynomial(lower), upper: parsePolynomial(upper) };
    const windows = new Map(loop.transitions[0].branches[branch].draws.map(({ name }) => [name, window]));
    return new Map([[loop.ids[0], { branch, chance: parsePolynomial(chance), windows }]]);
  };
  const variant = (loop, map, outcomes) =>
    terminates({ ...loop.round, kind: "variant", map: loop.at(map), variant: loop.at("x"), outcomes });
  const departure = (loop, outcomes) => terminates({ ...loop.round, kind: "departure", outcomes });

  test("the variant must be bounded by a supermartingale", async () => {
    const loop = setUp("int x; while x > 0 do x := x + sample(Unif{-1, 2}) od");
    await expectFault(loop, variant(loop, "1", outcome(loop, "-1")), /lies between/);
    await expectFault(loop, variant(loop, "x", outcome(loop, "-1")), /does not rise on average/);
  });

  test("the supermartingale must be non-negative at exits too", async () => {
    const loop = setUp(
      "while x > 0 and 0 < p and p <= 1/4 do if prob(p) then x := x - 1 / p else x := x + sample(Unif{-1, 3}) fi; p := p / 2 od",
    );
    await expectFault(loop, variant(loop, "x", outcome(loop, "-1", "-1", "1/2", 1)), /stays non-negative/);
  });

  test("the variant must be non-negative, and fall", async () => {
    const sinking = setUp("while x < 0 do x := x + sample(Unif{-1, -2}) od");
    await expectFault(sinking, variant(sinking, "0", outcome(sinking, "-1")), /lies between/);
    const idle = setUp("while x > 0 do skip od");
    await expectFault(idle, variant(idle, "x", outcome(idle, "0")), /the variant falls/);
  });

  test("no remaining step may follow a departure", async () => {
    const loop = setUp("while x > 0 do x := sample(Unif{1, 2}) od");
    await expectFault(loop, departure(loop, outcome(loop, "1")), /no remaining step follows/);
  });

  test("a likely outcome must have a probability bounded away from zero", async () => {
    const point = setUp("while x > 0.5 do x := sample(Unif[0.5, 1]) od");
    await expectFault(point, departure(point, outcome(point, "0.5")), /is likely/);
    const fleeing = setUp("while x > 0 do x := sample(Normal(m, 1)); m := m + 1 od");
    await expectFault(fleeing, departure(fleeing, outcome(fleeing, "-2", "-1")), /fixed, known law/);
    const fading = setUp("while 0 < p and p <= 1 do if prob(p) then p := 0 else p := p / 2 fi od");
    await expectFault(fading, departure(fading, outcome(fading, "0", "0", "1/1000")), /is likely/);
  });

  test("a chance and a window must be fixed and positive", async () => {
    const fading = setUp("while 0 < p and p <= 1 do if prob(p) then p := 0 else p := p / 2 fi od");
    await expectFault(fading, departure(fading, outcome(fading, "0", "0", "p")), /fixed chance/);
    const shrinking = setUp("while 0 < p and p <= 1 and u > 2*p do u := [0, 1]; p := p / 2 od");
    await expectFault(shrinking, departure(shrinking, outcome(shrinking, "0", "p")), /fixed windows/);
    const empty = setUp("while 0 <= p and p <= 1 and u > p do u := [0, 1] od");
    await expectFault(empty, departure(empty, outcome(empty, "0", "p")), /is likely/);
  });

  test("a window may not read the next step's choice", async () => {
    const loop = setUp("while true do c := ndet(-inf, inf); assume u <= c; u := sample(Normal(0, 1)) od");
    const later = `${loop.transitions[0].locals[0].name}'`;
    await expectFault(loop, departure(loop, outcome(loop, later, `${later} + 1`)), /not a live variable/);
  });

  test("facts of arrival must follow from every remaining step", async () => {
    const loop = setUp("while x > 0 do x := x + 1 od");
    await expectFault(
      loop,
      terminates({ kind: "arrival", component: loop.round.component, facts: new Map([[loop.head, FALSE]]) }),
      /the facts hold/,
    );
  });
});
