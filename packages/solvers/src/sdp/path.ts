// The central path of the homogeneous self-dual embedding (Ye, Todd and Mizuno), followed with the
// Helmberg-Kojima-Monteiro direction and Mehrotra's corrector. The embedding needs no feasible start, keeps
// its iterates bounded, and ends in the relative interior of the solutions or on a ray that refutes them.

import type { Deadline } from "@surely/algebra";
import { addScaled, dot, largestMagnitude, scaled } from "./dense.js";
import { combineRows, type Model, shortfall } from "./model.js";
import { NewtonSystem } from "./newton.js";
import { addTriple, type Triple } from "./refinement.js";
import { METHOD } from "./settings.js";
import { copyOf } from "./slab.js";

/** A point of the embedding, or a direction. Divided by `scale`, a point is a candidate solution. */
export interface Embedded extends Triple {
  readonly scale: number;
  /** The complement of `scale`. It stays positive if the problem is infeasible. */
  readonly surplus: number;
}

export interface Iterate extends Embedded {
  readonly primalFactor: Float64Array;
  readonly slackFactor: Float64Array;
  readonly primalResidual: Float64Array;
  readonly dualResidual: Float64Array;
  /** The mean product of complementary values, which is 1 at the start. */
  readonly gap: number;
}

/** An iterate, with the direction that would remove its residuals and how far its primal part can follow that. */
export interface Progress {
  readonly iterate: Iterate;
  readonly predictor: Embedded;
  readonly primalLimit: number;
}

function iterateAt({ cone, rows, targets, cost }: Model, point: Embedded): Iterate | undefined {
  const { primal, multipliers, slack, scale, surplus } = point;
  const [primalFactor, slackFactor] = [cone.factor(primal), cone.factor(slack)];
  if (!primalFactor || !slackFactor || !(scale > 0 && surplus > 0)) return undefined;
  const combined = combineRows(rows, multipliers, cone.length);
  return {
    primal,
    multipliers,
    slack,
    scale,
    surplus,
    primalFactor,
    slackFactor,
    primalResidual: shortfall(rows, primal, scaled(scale, targets)),
    dualResidual: addScaled(addScaled(scaled(scale, cost), -1, slack), -1, combined),
    gap: (dot(primal, slack) + scale * surplus) / (cone.diagonal.length + 1),
  };
}

/** The direction that removes a `share` of the residuals, and changes the complementary products as given. */
type Directions = (share: number, centring: Float64Array, scaleCentring: number) => Embedded;

/**
 * Each direction is written as a multiple of the iterate itself plus a rest. The equation for the multiple
 * then holds only residuals, and so escapes the cancellation that the objective's terms suffer near the end.
 */
function directionsAt({ cone }: Model, system: NewtonSystem, iterate: Iterate): Directions {
  const { primal, slack, scale, surplus, primalResidual, dualResidual } = iterate;
  const total = iterate.gap * (cone.diagonal.length + 1);
  const weighed = system.weigh(dualResidual);
  const solve = (share: number, centring: Float64Array): Triple =>
    system.solve(
      scaled(share, primalResidual),
      scaled(share, dualResidual),
      addScaled(copyOf(centring), -share, weighed),
    );
  const coupling = (rest: Triple): number =>
    dot(primalResidual, rest.multipliers) - dot(dualResidual, rest.primal);
  const perGrowth = solve(1, scaled(-2, primal));
  return (share, centring, scaleCentring) => {
    const rest = solve(share, centring);
    const growth =
      (share * total + dot(slack, centring) + scaleCentring - coupling(rest)) / (total + coupling(perGrowth));
    addTriple(addTriple(rest, growth, perGrowth), growth, iterate);
    return {
      primal: rest.primal,
      multipliers: rest.multipliers,
      slack: rest.slack,
      scale: growth * scale,
      surplus: scaleCentring / scale - growth * surplus,
    };
  };
}

function stepLimits({ cone }: Model, from: Iterate, direction: Embedded): [primal: number, dual: number] {
  const limit = (value: number, change: number): number =>
    change < 0 ? -value / change : Number.POSITIVE_INFINITY;
  return [
    Math.min(cone.stepLimit(from.primalFactor, direction.primal), limit(from.scale, direction.scale)),
    Math.min(cone.stepLimit(from.slackFactor, direction.slack), limit(from.surplus, direction.surplus)),
  ];
}

export function moved(from: Embedded, step: number, direction: Embedded): Embedded {
  return {
    primal: addScaled(copyOf(from.primal), step, direction.primal),
    multipliers: addScaled(copyOf(from.multipliers), step, direction.multipliers),
    slack: addScaled(copyOf(from.slack), step, direction.slack),
    scale: from.scale + step * direction.scale,
    surplus: from.surplus + step * direction.surplus,
  };
}

function advance(model: Model, from: Iterate, direction: Embedded): Iterate | undefined {
  const limit = Math.min(...stepLimits(model, from, direction));
  const [cautious, bold] = METHOD.stepShare;
  let step = Math.min(1, limit * (cautious + (bold - cautious) * Math.min(1, limit)));
  for (let retreat = 0; retreat <= METHOD.retreats && step >= METHOD.shortestStep; retreat++, step /= 2) {
    const next = iterateAt(model, moved(from, step, direction));
    if (next) return next;
  }
  return undefined;
}

/** Yields the iterates until no step can be taken. The caller decides when one is good enough. */
export function* followPath(model: Model, deadline: Deadline): Generator<Progress> {
  const { cone } = model;
  const system = new NewtonSystem(model, deadline);
  const multipliers = new Float64Array(model.rows.length);
  let iterate = iterateAt(model, {
    primal: cone.identity(),
    multipliers,
    slack: cone.identity(),
    scale: 1,
    surplus: 1,
  });
  for (let count = 0; iterate && count < METHOD.maximumIterations; count++) {
    deadline.check();
    const { primal, scale, surplus, gap } = iterate;

    // Factor the Newton system.
    const inverse = cone.inverse(iterate.slackFactor);
    system.factor(primal, inverse);
    const direction = directionsAt(model, system, iterate);

    // Predict: aim straight at a solution.
    const predictor = direction(1, scaled(-1, primal), -scale * surplus);
    const [primalLimit, dualLimit] = stepLimits(model, iterate, predictor);
    yield { iterate, predictor, primalLimit };

    // Centre the more, the sooner the prediction leaves the cone.
    const kept = (1 - Math.min(1, primalLimit, dualLimit)) ** 2;

    // Correct for the prediction's second-order term.
    const centring = addScaled(scaled(kept * gap, inverse), -1, primal);
    addScaled(centring, -1, cone.product(predictor.primal, predictor.slack, inverse));
    const scaleCentring = kept * gap - scale * surplus - predictor.scale * predictor.surplus;

    // Step most of the way to the boundary.
    iterate = advance(model, iterate, direction(1 - kept, centring, scaleCentring));
  }
}

/** Whether the multipliers are, within `tolerance`, a ray that shows that no point meets the constraints. */
export function refutesPrimal({ targets, cost }: Model, iterate: Iterate, tolerance: number): boolean {
  const error = largestMagnitude(addScaled(scaled(iterate.scale, cost), -1, iterate.dualResidual));
  return error < tolerance * dot(targets, iterate.multipliers);
}

/** Whether the primal point is, within `tolerance`, a ray along which the objective falls for ever. */
export function refutesDual({ targets, cost }: Model, iterate: Iterate, tolerance: number): boolean {
  const error = largestMagnitude(addScaled(scaled(iterate.scale, targets), -1, iterate.primalResidual));
  return error < -tolerance * dot(cost, iterate.primal);
}
