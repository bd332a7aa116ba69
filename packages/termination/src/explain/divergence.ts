import { formatFormula, formatPolynomial, isTrue, type Polynomial } from "@surely/algebra";
import { type DivergenceClaim, type Play, playOut } from "@surely/certificates";
import { describeRun } from "@surely/invariants";
import { findTransition, type Graph, lineOf } from "@surely/pcfg";
import type { Remark } from "@surely/templates";
import { distinct } from "../cases.js";
import { inCase } from "./copies.js";

/** What a play does, as far as that can be said in the program's own variables. */
function describePlay(graph: Graph, play: Play): Remark[] {
  const isPlain = (value: Polynomial): boolean => value.variables().every((name) => graph.bits.has(name));
  const [played] = playOut(graph, [play]);
  const [only, ...others] = played?.transition.branches ?? [];
  if (!played || !only) return [];
  const updates = [...only.updates].filter(([name, value]) => `${value}` !== name);
  if (others.length > 0 || !updates.every(([, value]) => isPlain(value))) {
    const locals = findTransition(graph, play.transition)?.locals ?? [];
    return locals.flatMap(({ name, node }) => {
      const value = play.choices.get(name);
      return value
        ? {
            line: graph.program.nodes[node]?.span?.line,
            text: inCase(play.when, `the scheduler picks ${formatPolynomial(value)}`),
          }
        : [];
    });
  }
  const { source } = played.transition;
  const effect =
    updates.length === 0
      ? "changes nothing that matters"
      : `does ${updates.map(([name]) => name).join(", ")} := ${updates.map(([, value]) => formatPolynomial(value)).join(", ")}`;
  const onwards = only.target === source ? "" : `, and goes on at line ${lineOf(graph, only.target)}`;
  return [
    {
      line: lineOf(graph, source),
      text: inCase(play.when, `a pass ${effect}${onwards}`),
    },
  ];
}

/** The inputs, the way into the loop, and what keeps the run there. */
export function explainTrap(graph: Graph, claim: DivergenceClaim): Remark[] {
  const { run, set, plays } = claim.strategy;
  const map = claim.repulsion?.map;
  const staying = [...set].map(([location, region]): Remark => {
    const value = map?.get(location);
    const line = lineOf(graph, location);
    if (!value)
      return {
        line,
        text: isTrue(region)
          ? "the run comes back here for ever"
          : `the run comes back here for ever, always with ${formatFormula(region)}`,
      };
    return {
      line,
      text: `${isTrue(region) ? "" : `with ${formatFormula(region)}, `}the run goes on while ${formatPolynomial(value.neg())} is positive; that drifts up, so with positive probability it stays so`,
    };
  });
  const instances = plays
    .flatMap(
      ({ transition }) => findTransition(graph, transition)?.branches.flatMap(({ draws }) => draws) ?? [],
    )
    .filter(({ law }) => law.kind === "unknown");
  return distinct(
    [
      ...describeRun(graph, run),
      ...staying,
      ...plays.flatMap((play) => describePlay(graph, play)),
      ...instances.map(({ node }) => ({
        line: graph.program.nodes[node]?.span?.line,
        text: "the unknown law is taken to give its mean every time",
      })),
    ],
    JSON.stringify,
  );
}
