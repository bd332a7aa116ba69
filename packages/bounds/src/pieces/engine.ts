// Piecewise polynomial bounds. Each round tries refinements one at a time, and keeps one that closes the gap.
import { and, atomKey, atomsOf, compare, type Deadline, Polynomial, Rational } from "@surely/algebra";
import { payoffAt, stopsOf } from "@surely/certificates";
import { locationAt, transitionsOf, UnknownMoment } from "@surely/pcfg";
import { satisfy } from "@surely/templates";
import { inputFrom } from "../finite/seeds.js";
import type { Goal } from "../goal.js";
import type { Engine } from "../schedule.js";
import {
  ATTEMPT,
  FENCE,
  GAIN,
  HIGHEST_DEGREE,
  REFINEMENT_DEPTHS,
  REFINEMENT_ROUNDS,
  TRACKED_VALUES,
} from "../settings.js";
import { looseCells, type Proposals, proposeCuts } from "./cuts.js";
import type { Precision } from "./partition.js";
import { type SkeletonCell, Skeletons } from "./skeleton.js";
import { type Shape, type Synthesis, synthesise } from "./synthesis.js";

interface Plan {
  readonly precision: Precision;
  readonly shape: Shape;
}

interface Attempt extends Plan {
  readonly skeleton: readonly SkeletonCell[];
  readonly found: Synthesis | undefined;
}

/** One way to refine a plan, applied `depth` times. */
type Move = (depth: number, deadline: Deadline) => Plan | undefined;

/** The stopping condition of an engine, and whether it strengthens the guards. */
export interface Strategy extends Pick<Shape, "stopping" | "extraDegree"> {
  readonly fenced?: boolean;
}

function firstPlan({ graph, objective }: Goal, { stopping, extraDegree, fenced }: Strategy): Plan {
  const payoffs = stopsOf(graph).flatMap((location) => payoffAt(graph, objective, location));
  const degree = Math.max(1, ...payoffs.map(({ value }) => (value === "infinity" ? 0 : value.degree())));
  const constants = [
    ...atomsOf(locationAt(graph, graph.entry).facts).map(({ polynomial }) => polynomial),
    ...transitionsOf(graph).flatMap(({ guard, branches }) => [
      ...guard.map(({ polynomial }) => polynomial),
      ...branches.flatMap(({ updates }) => [...updates.values()]),
    ]),
  ].map((part) => part.constantTerm().div(part.withoutConstant().content()).abs());
  const fence = fenced
    ? Rational.of(
        constants.reduce((most, next) => most.max(next), Rational.ZERO).ceil() + BigInt(FENCE.first),
      )
    : undefined;
  return {
    precision: { tracked: 0, cuts: [], fence },
    shape: { degree, stopping, extraDegree, squares: false },
  };
}

function withCuts({ precision, shape }: Plan, cuts: Precision["cuts"]): Plan {
  const distinct = new Map([...precision.cuts, ...cuts].map((cut) => [atomKey(cut), cut]));
  return { shape, precision: { ...precision, cuts: [...distinct.values()] } };
}

class Refiner {
  private readonly started = performance.now();
  private readonly tried = new Set<string>();
  /** The moves that have run out of time or room, which would do so again. */
  private readonly exhausted = new Set<string>();
  private favourite = "";

  private readonly skeletons: Skeletons;

  constructor(private readonly goal: Goal) {
 this.skeletons = new Skeletons(goal.graph, goal.objective);
}

  async *run(plan: Plan): Engine {
    let current = await this.attempt("start", () => plan);
    for (let round = 0; current && round < REFINEMENT_ROUNDS; round++) {
      yield;
      current = yield* this.refine(current);
    }
  }

  /** The best refinement of an attempt; `undefined` if none gains anything, however deep. */
  private async *refine(current: Attempt): AsyncGenerator<void, Attempt | undefined> {
    const { goal } = this;
    const loose = current.found
      ? looseCells(goal, current.skeleton, current.found.argument)
      : current.skeleton;
    const moves = [...this.movesFrom(current, proposeCuts(goal, loose))].sort(
      ([left], [right]) => Number(right === this.favourite) - Number(left === this.favourite),
    );
    for (const depth of REFINEMENT_DEPTHS) {
      let best: { name: string; attempt: Attempt; gain: number } | undefined;
      for (const [name, move] of moves) {
        if (this.exhausted.has(name)) continue;
        const attempt = await this.attempt(name, (deadline) => move(depth, deadline));
        yield;
        const gain = attempt ? this.gainOf(current, attempt) : 0;
        if (attempt && gain > (best?.gain ?? GAIN.least)) best = { name, attempt, gain };
        if (gain >= GAIN.clear) break;
      }
      if (!best) continue;
      this.favourite = best.name;
      return best.attempt;
    }
    return undefined;
  }

  private movesFrom(current: Plan, proposals: Proposals): Map<string, Move> {
    const { precision, shape } = current;
    const moves = new Map<string, Move>();
    moves.set("track values", (depth) => {
      const tracked = TRACKED_VALUES.filter((count) => count > precision.tracked)[depth - 1];
      return tracked === undefined ? undefined : { shape, precision: { ...precision, tracked } };
    });
    const repeated = (name: string, depth: number, deadline: Deadline): Plan | undefined => {
      let plan = withCuts(current, proposals.get(name) ?? []);
      for (let done = 1; done < depth; done++) {
        const skeleton = this.skeletons.of(plan.precision, deadline);
        if (!skeleton) return undefined;
        plan = withCuts(plan, proposeCuts(this.goal, skeleton, name).get(name) ?? []);
      }
      return plan;
    };
    const names = [...proposals.keys()];
    const stepsBack = names.filter((name) => name.startsWith("step back"));
    for (const name of stepsBack) moves.set(name, (depth, deadline) => repeated(name, depth, deadline));
    moves.set("raise the degree", (depth) =>
      shape.degree + depth > HIGHEST_DEGREE
        ? undefined
        : { precision, shape: { ...shape, degree: shape.degree + depth } },
    );
    for (const name of names)
      if (!moves.has(name))
        moves.set(name, (depth, deadline) => (depth > 4 ? undefined : repeated(name, depth, deadline)));
    const { fence } = precision;
    if (fence)
      moves.set("widen the fence", (depth) => ({
        shape,
        precision: { ...precision, fence: fence.mul(Rational.of(FENCE.growth * depth)) },
      }));
    // Some refinements help only together, and sums of squares are costly: these wait until the rest have failed.
    moves.set("cut everywhere", (depth) =>
      depth === 2 ? withCuts(current, [...proposals.values()].flat()) : undefined,
    );
    moves.set("use squares", (depth) =>
      depth === 2 || depth === 4
        ? { precision, shape: { ...shape, squares: true, degree: Math.max(depth, shape.degree) } }
        : undefined,
    );
    return moves;
  }

  /** The share of the gap that a refinement closes. */
  private gainOf({ found: before }: Attempt, { found: after }: Attempt): number {
    if (!before || !after) return after ? 1 : 0;
    const excess = before.excess.toNumber();
    const { floor } = this.goal;
    const gap = Number.isFinite(floor) ? excess - floor : Math.abs(excess);
    const closed = before.excess.sub(after.excess).toNumber();
    return closed > 0 ? closed / Math.max(gap, closed) : 0;
  }

  /** Solves a plan that is new, and offers its argument to the goal. */
  private async attempt(
    name: string,
    planned: (deadline: Deadline) => Plan | undefined,
  ): Promise<Attempt | undefined> {
    const { goal } = this;
    const seconds = Math.max(ATTEMPT, (performance.now() - this.started) / 1000);
    const result = await goal.deadline.attempt(seconds, async (deadline) => {
      const plan = planned(deadline);
      const skeleton = plan && this.skeletons.of(plan.precision, deadline);
      const key = JSON.stringify([
        plan?.shape,
        skeleton?.map(({ location, region }) => [location, atomsOf(region).map(atomKey)]),
      ]);
      if (!plan || !skeleton || this.tried.has(key)) return { attempt: undefined };
      this.tried.add(key);
      return { attempt: { ...plan, skeleton, found: await this.solve(skeleton, plan.shape, deadline) } };
    });
    if (!result) this.exhausted.add(name);
    const attempt = result?.attempt;
    if (!attempt) return undefined;
    const { found, skeleton, shape } = attempt;
    const outcome = found ? `excess ${found.excess.toNumber()}` : "no solution";
    goal.setting.search.report(
      `${goal.objective.side} side, ${name}: ${skeleton.length} cells of degree ${shape.degree}, ${outcome}`,
    );
    if (found) this.suspect(found);
    return !found || (await goal.offer(found.argument, found.excess)) ? attempt : undefined;
  }

  private async solve(
    skeleton: readonly SkeletonCell[],
    shape: Shape,
    deadline: Deadline,
  ): Promise<Synthesis | undefined> {
    try {
      return await synthesise(this.goal, skeleton, shape, deadline);
    } catch (error) {
      if (error instanceof UnknownMoment) return undefined;
      throw error;
    }
  }

  /** Notes an input on which the best argument so far has its full excess. */
  private suspect({ argument, excess }: Synthesis): void {
    const { graph, baseline, deadline, suspects, setting, tail } = this.goal;
    if (tail && excess.compare(tail.excess) >= 0) return;
    const worst = compare(
      argument.cells[0]?.value ?? Polynomial.ZERO,
      ">=",
      baseline.add(Polynomial.constant(excess)),
    );
    const found = satisfy(and(locationAt(graph, graph.entry).facts, worst), graph.integers, deadline);
    if (found.status === "satisfiable") suspects.push(inputFrom(found.model, setting.inputNames));
  }
}

export function piecewiseEngine(goal: Goal, strategy: Strategy): Engine {
  return new Refiner(goal).run(firstPlan(goal, strategy));
}
