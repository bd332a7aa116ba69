import type { Node, Program } from "@surely/pcfg";

function mapTargets(node: Node, change: (target: number) => number): Node {
  const moved = <Option extends { readonly target: number }>(option: Option): Option => ({
    ...option,
    target: change(option.target),
  });
  switch (node.kind) {
    case "exit":
      return node;
    case "test":
      return { ...node, next: change(node.next), otherwise: change(node.otherwise) };
    case "fork":
      return { ...node, options: node.options.map(moved), otherwise: change(node.otherwise) };
    case "flip":
      return { ...node, options: node.options.map(moved) };
    default:
      return { ...node, next: change(node.next) };
  }
}

/** Drops the nodes that no edge leads to from the entry, such as those after a `return`, but not the exit. */
export function withoutDeadNodes(program: Program): Program {
  const reached = new Set([program.entry, program.nodes.length - 1]);
  const reach = (target: number): number => reached.add(target).size;
  for (const index of reached) mapTargets(program.nodes[index] as Node, reach);
  if (reached.size === program.nodes.length) return program;
  const kept = [...reached].sort((left, right) => left - right);
  const numbers = new Map(kept.map((old, index) => [old, index]));
  const renumber = (old: number): number => numbers.get(old) as number;
  const nodes = kept.map((old) => mapTargets(program.nodes[old] as Node, renumber));
  return { variables: program.variables, nodes, entry: renumber(program.entry) };
}
