// Merged graphs against the program's own instructions: the best and the worst mean payoff must be the same.
import { and, holds, Polynomial, Rational } from "@surely/algebra";
import { parse } from "@surely/parser";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  buildGraph,
  bypassLocations,
  divide,
  mapParameters,
  mergeOrder,
  possibilitiesOf,
  requirementOf,
} from "../src/index.js";

const NAMES = ["x", "y", "z"];
const name = fc.constantFrom(...NAMES);
const operand = fc.oneof(name, name, fc.constantFrom("0", "1", "2", "(-3)"));
const filled = (...forms) =>
  fc
    .tuple(fc.constantFrom(...forms), operand, operand, name)
    .map(([form, a, b, target]) => form.replaceAll("A", a).replaceAll(/B\b/g, b).replaceAll("V", target));

const condition = filled(
  "V < A",
  "V == A",
  "V + A >= B",
  "*",
  "prob(1/3)",
  "prob(V / 2)",
  "V != 0 and A div V < B",
);
const simple = filled(
  "V := A - B",
  "V := A * B mod 5",
  "V := A div (V + 1)",
  "x, y := A, B",
  "V := A + sample(UnifInt(-1, 1))",
  "V := sample(UnifInt(0, 19)) div 7",
  "V := sample(UnifInt(A, A + 1))",
  "V := sample(Unif{A, B, 1})",
  "V := sample(Binomial(2, V / 2))",
  "V := ndet[0, 1]",
  "V := ndet[-1, 1] * A",
  "assume V != A",
  "tick V * V",
);
const branch = fc
  .tuple(condition, simple, simple)
  .map(([test, yes, no]) => `if ${test} then ${yes} else ${no} fi`);
const source = fc
  .array(fc.oneof(simple, branch), { minLength: 2, maxLength: 5, size: "max" })
  .map((steps) => `int x, y, z; ${steps.join("; ")}`);

const sum = (parts) => parts.reduce((total, part) => total.add(part), Rational.ZERO);
const set = (state, entries) => new Map([...state, ...entries]);
const CHOICES = [-1, 0, 1].map((value) => Rational.of(value));
const STOPS = { discarded: Rational.of(-7), fault: Rational.of(11) };
const payoff = (state) => Rational.of((state.get("x").numerator * 3n + state.get("y").numerator ** 2n) % 5n);

function meanOver(law, state, next) {
  const known = mapParameters(law, (parameter) => Polynomial.constant(parameter.evaluate(state)));
  return sum(
    possibilitiesOf(known, 99).map(({ value, probability }) =>
      probability.constantTerm().mul(next(value.constantTerm())),
    ),
  );
}

function byInstructions(program, at, state, pick) {
  const node = program.nodes[at];
  const value = (polynomial) => polynomial.evaluate(state);
  const go = (target, entries = []) => byInstructions(program, target, set(state, entries), pick);
  const store = (result) => go(node.next, [[node.variable, result]]);
  if (!holds(requirementOf(node, { has: () => true }).condition, state)) return STOPS.fault;
  const inRange = (choice) => choice.compare(value(node.lower.value)) >= 0;
  return {
    exit: () => payoff(state),
    assign: () =>
      go(
        node.next,
        [...node.updates].map(([target, update]) => [target, value(update)]),
      ),
    sample: () => meanOver(node.law, state, store),
    choose: () => CHOICES.filter(inRange).map(store).reduce(pick),
    divide: () => store(divide(value(node.dividend), value(node.divisor), node.rounding)),
    test: () => go(holds(node.condition, state) ? node.next : node.otherwise),
    fork: () => node.options.map(({ target }) => go(target)).reduce(pick),
    flip: () => sum(node.options.map(({ probability, target }) => value(probability).mul(go(target)))),
    assume: () => (holds(node.condition, state) ? go(node.next) : STOPS.discarded),
    tick: () => value(node.amount).add(go(node.next)),
  }[node.kind]();
}

function withLocals(locals, start) {
  const valuesOf = ({ quotient }, state) => {
    if (!quotient) return CHOICES;
    const divisor = quotient.divisor.evaluate(state);
    return divisor.isZero() ? [] : [divide(quotient.dividend.evaluate(state), divisor, quotient.rounding)];
  };
  return locals.reduce(
    (states, local) =>
      states.flatMap((state) => valuesOf(local, state).map((value) => set(state, [[local.name, value]]))),
    [start],
  );
}

function byTransitions(graph, at, start, pick) {
  const { kind, outgoing } = graph.locations[at];
  if (kind !== "step") return STOPS[kind] ?? payoff(start);
  const follow = (branch, [draw, ...later], state) => {
    if (draw)
      return meanOver(draw.law, state, (value) => follow(branch, later, set(state, [[draw.name, value]])));
    const updated = [...branch.updates].map(([target, update]) => [target, update.evaluate(state)]);
    return branch.cost.evaluate(state).add(byTransitions(graph, branch.target, set(start, updated), pick));
  };
  const weighed = (branch, state) => {
    const chance = branch.probability.evaluate(state);
    return chance.isZero() ? chance : chance.mul(follow(branch, branch.draws, state));
  };
  return outgoing
    .flatMap(({ locals, guard, branches }) =>
      withLocals(locals, start)
        .filter((state) => holds(and(...guard), state))
        .map((state) => sum(branches.map((branch) => weighed(branch, state)))),
    )
    .reduce(pick);
}

test("merging keeps the least and the greatest mean payoff", () => {
  const inputs = fc.tuple(
    ...NAMES.map((input) => fc.integer({ min: -1, max: 2 }).map((value) => [input, Rational.of(value)])),
  );
  fc.assert(
    fc.property(source, inputs, fc.constantFrom(4, 8), (text, values, limit) => {
      const program = parse(text);
      const plain = buildGraph(program, { almostSurely: true, observed: ["x", "y"] });
      const graph = bypassLocations(plain, mergeOrder(plain), limit);
      for (const pick of [(left, right) => left.min(right), (left, right) => left.max(right)]) {
        expect(`${byTransitions(graph, graph.entry, new Map(values), pick)}`).toBe(
          `${byInstructions(program, program.entry, new Map(values), pick)}`,
        );
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});
