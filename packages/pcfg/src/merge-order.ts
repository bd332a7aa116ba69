import { type Graph, locationAt } from "./graph.js";

/** The locations that runs may reach, in reverse postorder: each before its successors, but for cycles. */
export function forwardOrder(graph: Graph): number[] {
  const finished: number[] = [];
  const seen = new Set([graph.entry]);
  const frameFor = (index: number): { index: number; targets: number[] } => ({
    index,
    targets: locationAt(graph, index).outgoing.flatMap(({ branches }) =>
      branches.map(({ target }) => target),
    ),
  });
  const path = [frameFor(graph.entry)];
  for (let frame = path.at(-1); frame; frame = path.at(-1)) {
    const target = frame.targets.pop();
    if (target === undefined) {
      finished.push(frame.index);
      path.pop();
    } else if (!seen.has(target)) {
      seen.add(target);
      path.push(frameFor(target));
    }
  }
  return finished.reverse();
}

/**
 * A good order in which to bypass all but the loop heads. Joins come last, so that where a size limit keeps
 * a location, it is one at which branches have come together again.
 */
export function mergeOrder(graph: Graph): number[] {
  const order = forwardOrder(graph);
  const predecessors = new Map<number, Set<number>>(order.map((index) => [index, new Set()]));
  for (const index of order) {
    for (const { branches } of locationAt(graph, index).outgoing)
      for (const { target } of branches) predecessors.get(target)?.add(index);
  }
  const steps = order.filter((index) => index !== graph.entry && locationAt(graph, index).kind === "step");
  const isJoin = (index: number): boolean => (predecessors.get(index)?.size ?? 0) > 1;
  return [...steps.filter((index) => !isJoin(index)), ...steps.filter(isJoin)];
}
