import { and, holds, parseAtom, parsePolynomial, Rational } from "@surely/algebra";
import { parse } from "@surely/parser";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  addFacts,
  buildGraph,
  bypassLocations,
  changedVariables,
  dropTransitions,
  endComponents,
  hasFixedNoise,
  liveVariables,
  mergeOrder,
  preExpectation,
  transitionsOf,
  validateProgram,
} from "../src/index.js";

function merged(text, options = { almostSurely: true }) {
  const graph = buildGraph(parse(text), options);
  return bypassLocations(graph, mergeOrder(graph), 32);
}

const head = (graph) => graph.locations.findIndex(({ kind }) => kind === "loop");
const busy = (graph) => graph.locations.filter(({ outgoing }) => outgoing.length > 0).length;
const looping = (graph) => endComponents(transitionsOf(graph)).flat();

describe("merging", () => {
  test("keeps one draw as one draw", () => {
    const graph = merged("while x > 0 do u := sample(Unif[-1, 1]); x := x + u * u od");
    expect(`${preExpectation(looping(graph)[0], () => parsePolynomial("x"))}`).toBe("x + 1/3");
  });

  test("moves no choice ahead of a draw that it can see", () => {
    const body = (first, second) => merged(`while x > 0 do ${first}; ${second}; x := u - c od`);
    const [draw, choice] = ["u := sample(Normal(0, 1))", "c := ndet[0, 1]"];
    expect([busy(body(choice, draw)), busy(body(draw, choice))]).toEqual([2, 3]);
  });

  test("lets the scheduler answer each side of a coin", () => {
    const graph = merged("while x > 0 do if prob(1/2) then x := 1 else x := 2 fi; x := x - ndet[0, 1] od");
    expect(looping(graph)[0].locals).toHaveLength(2);
  });

  test("splits a draw at the test that reads it", () => {
    const graph = merged(
      "int r; while k < 9 do r := sample(UnifInt(0, 4095)); if r < 3 then k := k + 1 fi od",
    );
    expect(`${preExpectation(looping(graph)[0], () => parsePolynomial("k"))}`).toBe("k + 3/4096");
  });

  test("ignores a null event only in an almost-sure graph", () => {
    const text = "u := sample(Unif[0, 1]); assert u != 0.5";
    const fails = (graph) =>
      transitionsOf(graph).some(({ branches }) =>
        branches.some(({ target }) => graph.locations[target].kind === "failed"),
      );
    expect([fails(merged(text)), fails(merged(text, {}))]).toEqual([false, true]);
  });

  test("does not multiply out independent branches", () => {
    const branches = Array.from(
      { length: 12 },
      (_, at) => `if a${at} > 0 then x := x - ${at + 1} else x := x - 1 fi`,
    );
    expect(transitionsOf(merged(`while x > 0 do ${branches.join("; ")} od`)).length).toBeLessThan(120);
  });

  test("leaves a step for states in which a branch has probability zero", () => {
    const program = parse("if prob(p) then if p > 0 then p := 2 fi fi; while p == 0 do skip od");
    const graph = buildGraph(program, { almostSurely: true });
    const [flip, inner] = ["flip", "test"].map((kind) =>
      program.nodes.findIndex((node) => node.kind === kind),
    );
    const never = graph.locations[inner].outgoing.find(({ guard }) =>
      holds(and(...guard), new Map([["p", Rational.ZERO]])),
    );
    const informed = dropTransitions(
      addFacts(graph, new Map([[inner, parseAtom("p > 0")]])),
      new Set([never.id]),
    );
    const { outgoing } = bypassLocations(informed, [inner], 32).locations[flip];
    expect(outgoing.some(({ guard }) => holds(and(...guard), new Map([["p", Rational.ZERO]])))).toBe(true);
  });
});

test("a large condition is tested in steps, which lead where the whole would", () => {
  const clauses = Array.from({ length: 15 }, (_, at) => `(a${at} > 0 or not (b${at} > 0 and a${at} != -1))`);
  const program = parse(`assert ${clauses.join(" and ")}`);
  const graph = buildGraph(program);
  expect(transitionsOf(graph).length).toBeLessThan(200);
  const values = fc.array(fc.constantFrom(1, 1, 1, 1, 1, 1, 0, -1), { minLength: 30, maxLength: 30 });
  const property = fc.property(values, (drawn) => {
    const state = new Map(program.variables.map(({ name }, at) => [name, Rational.of(drawn[at])]));
    let location = graph.locations[graph.entry];
    while (location.outgoing.length > 0) {
      const enabled = location.outgoing.filter(({ guard }) => holds(and(...guard), state));
      expect(enabled).toHaveLength(1);
      location = graph.locations[enabled[0].branches[0].target];
    }
    expect(location.kind).toBe(holds(program.nodes[program.entry].condition, state) ? "exit" : "failed");
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
});

describe("end components", () => {
  test("a constant probability leads out of one, and a probability that reads the state does not", () => {
    expect(looping(merged("while prob(0.99) do skip od"))).toEqual([]);
    expect(looping(merged("while prob(1 - p) do p := p / 2 od"))).toHaveLength(1);
  });

  test("loops in sequence are apart, and nested ones together", () => {
    const count = (text) => endComponents(transitionsOf(merged(text))).length;
    expect(count("while * do skip od; while * do skip od")).toBe(2);
    expect(count("while * do while * do skip od od")).toBe(1);
  });
});

test("a variable that steers nothing is kept only if it is observed", () => {
  const text = "while x > 0 do x := x - y; count := count + 1 od";
  const live = (options) => liveVariables(merged(text, options), head(merged(text, options))).sort();
  expect([live({}), live({ observed: ["count"] })]).toEqual([
    ["x", "y"],
    ["count", "x", "y"],
  ]);
});

test("a real is taken for an integer only if it is no input and is given only integers", () => {
  const { integers } = merged(
    "a := 0; b := 0; while a + b + c + d < 9 do a := a + 1; b := b + 0.5; c := c + 1; d := a od",
  );
  expect(["a", "b", "c", "d"].map((name) => integers.has(name))).toEqual([true, false, false, false]);
});

test("a real that is given a value at the start is an input, even if the program overwrites it", () => {
  const { integers } = merged("x := 5; while x > 0 do x := x - 1 od", { given: parseAtom("2*x == 1") });
  expect(integers.has("x")).toBe(false);
});

test.each([
  ["x := x + sample(Normal(x, 1))", true],
  ["x := x - sample(Poisson(n))", true],
  ["x := x - sample(Poisson(x))", false],
  ["x := x + [0, -1, 1]", true],
  ["x := x + [0, -inf, 1]", false],
  ["if prob(x) then x := x / 2 fi", false],
])("whether %s has fixed noise", (body, expected) => {
  const transitions = looping(merged(`while x > 0 do ${body} od`));
  expect(hasFixedNoise(transitions[0], changedVariables(transitions))).toBe(expected);
});

test.each([
  [
    [{ kind: "assign", updates: new Map([["n", parsePolynomial("1/2")]]), next: 1 }, { kind: "exit" }],
    /fraction/,
  ],
  [
    [{ kind: "assign", updates: new Map([["m", parsePolynomial("1")]]), next: 1 }, { kind: "exit" }],
    /not among the variables/,
  ],
  [
    [{ kind: "flip", options: [{ probability: parsePolynomial("1/2"), target: 1 }] }, { kind: "exit" }],
    /add up/,
  ],
  [[{ kind: "loop", next: 0 }], /iterate/],
  [[{ kind: "loop", next: 5 }], /does not exist/],
])("a program built in code is checked: %#", (nodes, message) => {
  expect(() => validateProgram({ variables: [{ name: "n", type: "int" }], nodes, entry: 0 })).toThrow(
    message,
  );
});
