import { parsePolynomial, Rational, TRUE } from "@surely/algebra";
import { test } from "vitest";
import { all, expectFault, setUp } from "./forgery.js";

const mapOf = (entries, read) => new Map(Object.entries(entries).map(([name, value]) => [name, read(value)]));

/** Enters the loop from the entry, and then plays each of its transitions. */
function strategy(
  { derivation: { graph }, head, ids },
  set,
  { inputs = { x: "1" }, window, choices = {} } = {},
) {
  const first = graph.locations[graph.entry].outgoing.find(({ branches }) => branches[0].target === head);
  const draws = new Map(
    first.branches[0].draws.map(({ name }) => [
      name,
      { lower: Rational.parse(window[0]), upper: Rational.parse(window[1]) },
    ]),
  );
  return {
    run: {
      inputs: mapOf(inputs, Rational.parse),
      steps: [{ transition: first.id, branch: 0, choices: new Map(), draws }],
    },
    set: new Map([[head, set]]),
    plays: ids.map((transition) => ({ transition, when: TRUE, choices: mapOf(choices, parsePolynomial) })),
  };
}

const diverges = (...given) => ({ kind: "diverges", strategy: strategy(...given) });
const choosing = (loop, value) => ({ [loop.transitions[0].locals[0].name]: value });

test("a path of probability zero refutes nothing", async () => {
  const text = "x := sample(Unif[0, 1]); while x == 0.5 do skip od";
  const [loop, everyRun] = [setUp(text), setUp(text, { almostSurely: false })];
  await expectFault(loop, diverges(loop, all("x == 0.5"), { window: ["0.5", "0.5"] }), /can draw/);
  await expectFault(loop, diverges(loop, all("x == 0.5"), { window: ["0.4", "0.6"] }), /ends in the set/);
  await expectFault(
    everyRun,
    diverges(everyRun, all("x == 0.5"), { window: ["0.5", "0.5"] }),
    /positive probability/,
  );
});

test("the run must pass its guards", async () => {
  const loop = setUp("assume x < 0; while x > 0 do skip od");
  await expectFault(loop, diverges(loop, all("x > 0")), /is possible/);
});

test("inputs and choices must have the right type", async () => {
  const input = setUp("int x; assume x >= 0; while x != 0 do x := x - 1 od");
  await expectFault(input, diverges(input, TRUE, { inputs: { x: "1/2" } }), /fitting input/);
  const choice = setUp("int x, c; while x > 0 do c := ndet[0, 1]; x := x - (2*c - 1)^2 od");
  await expectFault(
    choice,
    diverges(choice, all("x > 0"), { choices: choosing(choice, "1/2") }),
    /not be an integer/,
  );
});

test("the scheduler cannot see the coming draw", async () => {
  const loop = setUp(
    "int coin, guess; while coin == guess do guess := ndet[0, 1]; coin := sample(Bernoulli(1/2)) od",
  );
  const choices = choosing(loop, loop.transitions[0].branches[0].draws[0].name);
  await expectFault(
    loop,
    diverges(loop, all("coin == guess"), { inputs: { coin: "0", guess: "0" }, choices }),
    /cannot see/,
  );
});

test("an abstracted operation refutes nothing", async () => {
  const loop = setUp("int main() { int x; while (x > 0) x = x ^ x; }", { format: "c" });
  await expectFault(loop, diverges(loop, all("x > 0"), { choices: choosing(loop, "1") }), /not modelled/);
});

test("the set must be closed, and a failed assumption leaves it", async () => {
  const falling = setUp("while x > 0 do x := x - 1 od");
  await expectFault(falling, diverges(falling, all("x > 0")), /stays in the set/);
  const stopped = setUp("while true do assume x > 0; x := x - 1 od");
  await expectFault(stopped, diverges(stopped, TRUE), /a play is enabled/);
});

test.each([
  ["a fair walk", "while x > 0 do x := x + sample(Unif{-1, 1}) od"],
  ["a walk that stakes everything", "while x > 0 do if prob(2/3) then x := 2 * x else x := 0 fi od"],
])("the drift must outweigh the noise, unlike in %s", async (_, text) => {
  const loop = setUp(text);
  const repulsion = { map: loop.at("-x"), ratio: Rational.of(1000), neverRising: [] };
  await expectFault(loop, { ...diverges(loop, TRUE), repulsion }, /outweighs/);
});

test("a repulsing map needs a positive ratio, a negative start, and plays that truly never raise it", async () => {
  const loop = setUp("while x > 0 do x := x - 1 od");
  const repelled = (map, ratio, neverRising) => ({
    ...diverges(loop, TRUE),
    repulsion: { map: loop.at(map), ratio: Rational.of(ratio), neverRising },
  });
  await expectFault(loop, repelled("-x", 0, []), /must be positive/);
  await expectFault(loop, repelled("0", 1, [0]), /ends in the set/);
  await expectFault(loop, repelled("-x", 1, [0]), /does not raise the map/);
  await expectFault(loop, repelled("-1", 1, [0]), /a play is enabled/);
});

test.each([
  ["bounded steps", "while x > 0 do if prob(1/2) then x := 2 * x else x := 0 fi od"],
  ["no drift towards the exit", "while x > 0 do x := x + sample(Unif{-2, 1}) od"],
  ["steps that cost", "while x > 0 do tick 0; x := x + sample(Unif{-1, 1}) od"],
])("infinite time needs %s", async (_, text) => {
  const loop = setUp(text);
  await expectFault(
    loop,
    { kind: "infinite-time", strategy: strategy(loop, TRUE), map: loop.at("-x"), bound: Rational.of(1000) },
    /moves the map little/,
  );
});
