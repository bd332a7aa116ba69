// Bounds for programs with real variables, from boxes on a grid that gets finer.
import { Polynomial, type Rational } from "@surely/algebra";
import { GridSpace, valueAt } from "@surely/certificates";
import { forwardOrder, liveVariables, locationAt, type Window } from "@surely/pcfg";
import type { Goal } from "../goal.js";
import { rangeOf } from "../polyhedra.js";
import type { Engine } from "../schedule.js";
import { GRID } from "../settings.js";
import { Exploration } from "./growth.js";
import { tabulate } from "./tabulate.js";

function inputRanges({ graph, deadline }: Goal): Map<string, Window> | undefined {
  const ranges = new Map<string, Window>();
  for (const name of liveVariables(graph, graph.entry)) {
    const range = rangeOf(
      Polynomial.variable(name),
      locationAt(graph, graph.entry).facts,
      graph.integers,
      deadline,
    );
    if (!range?.lower || !range.upper) return undefined;
    ranges.set(name, { lower: range.lower, upper: range.upper });
  }
  return ranges;
}

export async function* gridEngine(goal: Goal): Engine {
  const { graph, objective, deadline } = goal;
  const baseline = goal.baseline.asConstant();
  const hasReals = forwardOrder(graph).some((location) =>
    liveVariables(graph, location).some((name) => !graph.integers.has(name)),
  );
  const box = hasReals ? inputRanges(goal) : undefined;
  if (!box || !baseline) return;
  let resolution = GRID.resolution;
  let exploration = new Exploration(new GridSpace(graph, box, BigInt(resolution)));
  let best: Rational | undefined;
  for (let edges = GRID.edges; edges <= GRID.mostEdges && resolution <= GRID.finest; ) {
    yield* exploration.growTo(Number.POSITIVE_INFINITY, deadline, edges);
    const { space } = exploration;
    const found = tabulate(space, objective, goal.tail?.argument, "every", deadline);
    const excess = found && valueAt(found.table.values, space.starts[0] as number).sub(baseline);
    const outcome = excess ? `excess ${excess.toNumber()}` : "no bound";
    goal.setting.search.report(
      `${objective.side} side: ${space.expanded} boxes of side 1/${resolution}, ${outcome}`,
    );
    if (found && excess && !(await goal.offer({ kind: "grid", resolution, box, table: found.table }, excess)))
      goal.tail = undefined;
    yield;
    const gained =
      excess &&
      (!best || excess.compare(best) < 0) &&
      (!objective.ceiling || excess.add(baseline).compare(objective.ceiling) < 0);
    if (gained) best = excess;
    if (space.canGrow || space.targets.length * GRID.growth > edges) edges *= GRID.growth;
    // A finer grid that gained nothing, and was cut off, first needs to reach further.
    if (!gained && space.canGrow) continue;
    resolution *= 2;
    exploration = new Exploration(new GridSpace(graph, box, BigInt(resolution)));
  }
}
