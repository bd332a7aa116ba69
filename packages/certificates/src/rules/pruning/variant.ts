// The variant rule, after Majumdar and Sathiyanarayana: a non-negative supermartingale keeps the run where
// the variant is bounded, and from there a streak of likely outcomes ends it. See docs/rules/variant.md.
// Departure is the case in which one likely outcome is enough.
import { and, compare, type Formula, Polynomial, type Rational } from "@surely/algebra";
import {
  type Branch,
  canFallIn,
  changedVariables,
  fixedIn,
  type Graph,
  inWindow,
  outcomeFacts,
  parametersOf,
  preExpectation,
  type Transition,
  type Window,
} from "@surely/pcfg";
import {
  byLocation,
  type Codec,
  formula,
  natural,
  oneOf,
  polynomial,
  rational,
  record,
  table,
  text,
} from "../../codec.js";
import { entailments, impossibility, insist, locationMap, type Obligation } from "../../obligation.js";
import { windowCodec } from "../run.js";
import { type Component, continuesAfter, type Kept, prunedParts, remainingPremises } from "./component.js";
import { afterEveryOutcome } from "./ranking.js";

/** A branch, and windows for some of its draws, whose probability is bounded away from zero. */
export interface LikelyOutcome {
  readonly branch: number;
  /** A positive lower bound on the branch's probability. */
  readonly chance: Rational;
  readonly windows: ReadonlyMap<string, Window>;
}

export interface VariantRound {
  readonly kind: "variant";
  readonly component: string;
  /** The supermartingale. */
  readonly map: ReadonlyMap<number, Polynomial>;
  /** Lies between 0 and the supermartingale, and falls by 1 on each transition's likely outcome. */
  readonly variant: ReadonlyMap<number, Polynomial>;
  readonly outcomes: ReadonlyMap<string, LikelyOutcome>;
}

export interface DepartureRound {
  readonly kind: "departure";
  readonly component: string;
  /** For each pruned transition, an outcome after which no remaining step is possible. */
  readonly outcomes: ReadonlyMap<string, LikelyOutcome>;
  readonly kept: Kept;
}

const outcomesCodec = table(
  record<LikelyOutcome>({ branch: natural, chance: rational, windows: table(windowCodec) }),
);

export const variantCodec: Codec<VariantRound> = record<VariantRound>({
  kind: oneOf("variant"),
  component: text,
  map: byLocation(polynomial),
  variant: byLocation(polynomial),
  outcomes: outcomesCodec,
});

export const departureCodec: Codec<DepartureRound> = record<DepartureRound>({
  kind: oneOf("departure"),
  component: text,
  outcomes: outcomesCodec,
  kept: table(formula),
});

/** What is known on a likely outcome, given that the run goes on with a remaining step after it. */
export function likelyFacts(
  graph: Graph,
  component: Component,
  branch: Branch,
  windows: LikelyOutcome["windows"],
): Formula[] {
  const inWindows = [...windows].map(([name, window]) => inWindow(Polynomial.variable(name), window));
  return [...outcomeFacts(branch), ...inWindows, continuesAfter(graph, component, branch)];
}

function checkedOutcome(
  graph: Graph,
  component: Component,
  transition: Transition,
  premises: readonly Formula[],
  outcome: LikelyOutcome | undefined,
): { branch: Branch; known: Formula[]; obligations: Obligation[] } {
  const branch = outcome && transition.branches[outcome.branch];
  insist(outcome && branch && outcome.chance.sign() > 0, `transition ${transition.id} has no likely outcome`);
  const isFixed = fixedIn(transition, changedVariables(component.transitions));
  const possible = [...outcome.windows].map(([name, window]) => {
    const law = branch.draws.find((draw) => draw.name === name)?.law;
    insist(
      law && law.kind !== "unknown" && parametersOf(law).every(isFixed),
      `${name} is not drawn from a fixed, known law`,
    );
    return canFallIn(law, window, true);
  });
  const likely = and(compare(branch.probability, ">=", Polynomial.constant(outcome.chance)), ...possible);
  return {
    branch,
    known: [...premises, ...likelyFacts(graph, component, branch, outcome.windows)],
    obligations: entailments(
      graph,
      transition.source,
      `the outcome of ${transition.id} is likely`,
      premises,
      likely,
    ),
  };
}

export function variantObligations(graph: Graph, component: Component, round: VariantRound): Obligation[] {
  const valueAt = locationMap(graph, round.map, Polynomial.ZERO);
  const variantAt = locationMap(graph, round.variant, Polynomial.ZERO);
  return component.transitions.flatMap((transition) => {
    const { id, source } = transition;
    const premises = remainingPremises(graph, component, transition);
    const { branch, known, obligations } = checkedOutcome(
      graph,
      component,
      transition,
      premises,
      round.outcomes.get(id),
    );
    const [value, variant] = [valueAt(source), variantAt(source)];
    const fall = variant.sub(variantAt(branch.target).substitute(branch.updates));
    return [
      ...obligations,
      ...entailments(
        graph,
        source,
        `the variant lies between 0 and the map on ${id}`,
        premises,
        and(compare(variant, ">="), compare(variant, "<=", value)),
      ),
      ...entailments(
        graph,
        source,
        `the map does not rise on average on ${id}`,
        premises,
        compare(preExpectation(transition, valueAt), "<=", value),
      ),
      ...afterEveryOutcome(graph, transition, "the map stays non-negative", premises, valueAt, (after) =>
        compare(after, ">="),
      ),
      ...entailments(graph, source, `the variant falls on ${id}`, known, compare(fall, ">=", Polynomial.ONE)),
    ];
  });
}

export function departureObligations(
  graph: Graph,
  component: Component,
  round: DepartureRound,
): Obligation[] {
  return prunedParts(graph, component, round.kept).flatMap(({ transition, premises }) => {
    const { known, obligations } = checkedOutcome(
      graph,
      component,
      transition,
      premises,
      round.outcomes.get(transition.id),
    );
    return [
      ...obligations,
      ...impossibility(
        graph,
        transition.source,
        `no remaining step follows the outcome of ${transition.id}`,
        known,
      ),
    ];
  });
}
