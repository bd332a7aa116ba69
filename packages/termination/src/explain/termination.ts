import { and, conjunctsOf, type Formula, formatFormula, isTrue, TRUE, variablesOf } from "@surely/algebra";
import { type Component, type Derivation, followRounds, type Proof, type Round } from "@surely/certificates";
import {
  endComponents,
  type Graph,
  lineOf,
  locationAt,
  stronglyConnected,
  transitionsOf,
} from "@surely/pcfg";
import type { Remark } from "@surely/templates";
import { distinct } from "../cases.js";
import { isRandom } from "../pruning/problem.js";
import { neededFacts } from "./needed-facts.js";
import { describeRound, headsOf } from "./rounds.js";

/** The case that each copy of a split location stands for. */
export function casesOfCopies(derivation: Derivation): Map<number, Formula> {
  const splits = derivation.steps().flatMap((step) => (step.kind === "split" ? step.splits : []));
  const cases = new Map<number, Formula>();
  let next =
    derivation.graph.locations.length - splits.reduce((count, split) => count + split.cases.length, 0);
  for (const { location, cases: conditions } of splits) {
    for (const condition of conditions) cases.set(next++, and(cases.get(location) ?? TRUE, condition));
  }
  return cases;
}

function inCase(condition: Formula | undefined, text: string): string {
  return condition && !isTrue(condition) ? `where ${formatFormula(condition)}: ${text}` : text;
}

function remarksOn(
  graph: Graph,
  cases: ReadonlyMap<number, Formula>,
  component: Component,
  round: Round,
  number: number,
): Remark[] {
  const heads = headsOf(graph, component);
  const random = component.transitions.some(isRandom);
  const ranks = (head: number): boolean =>
    !("kept" in round) ||
    component.transitions.some(({ id, source }) => source === head && round.kept.has(id));
  return heads.flatMap((head) => {
    const value = "map" in round ? round.map.get(head) : undefined;
    if (!value && !ranks(head)) return [];
    const text = describeRound(round, value, random, ranks(head) || !heads.some(ranks));
    return { line: lineOf(graph, head), text: `round ${number}: ${inCase(value && cases.get(head), text)}` };
  });
}

/** Loops that no end component touches: chance leaves them, or they cannot repeat. */
function trivialLoops(graph: Graph): Remark[] {
  const nodeAt = (location: number): number => locationAt(graph, location).node;
  const persistent = new Set(
    endComponents(transitionsOf(graph))
      .flat()
      .map(({ source }) => nodeAt(source)),
  );
  const targetsOf = (location: number): number[] =>
    locationAt(graph, location).outgoing.flatMap(({ branches }) => branches.map(({ target }) => target));
  const cyclic = stronglyConnected([graph.entry], targetsOf).filter(
    ([first = 0, second]) => second !== undefined || targetsOf(first).includes(first),
  );
  const repeating = new Set(cyclic.flat().map(nodeAt));
  return graph.program.nodes.flatMap(({ kind, span }, node) => {
    if (kind !== "loop" || persistent.has(node)) return [];
    return {
      line: span?.line,
      text: repeating.has(node)
        ? "each pass leaves the loop with a probability bounded away from zero"
        : "the loop's body runs a bounded number of times",
    };
  });
}

/** Per loop, the ranking expressions and the invariants that they rest on. */
export function explainTermination(derivation: Derivation, proof: Proof, rounds: readonly Round[]): Remark[] {
  const { graph } = derivation;
  const cases = casesOfCopies(derivation);
  const hidden = new Set(
    graph.program.variables.filter(({ temporary }) => temporary).map(({ name }) => name),
  );
  const invariants = [...neededFacts(derivation, proof)].flatMap(([location, facts]) => {
    const condition = cases.get(location);
    const shown = [...facts].filter(
      (fact) =>
        !conjunctsOf(condition ?? TRUE).includes(fact) && !variablesOf(fact).some((name) => hidden.has(name)),
    );
    if (shown.length === 0 || graph.program.nodes[locationAt(graph, location).node]?.kind !== "loop")
      return [];
    return {
      line: lineOf(graph, location),
      text: inCase(condition, `invariant ${formatFormula(and(...shown))}`),
    };
  });
  const ranked = followRounds(graph, rounds).flatMap(({ component, round }, index) =>
    remarksOn(graph, cases, component, round, index + 1),
  );
  return distinct([...ranked, ...trivialLoops(graph), ...invariants], JSON.stringify).sort(
    (left, right) => (left.line ?? 0) - (right.line ?? 0),
  );
}
