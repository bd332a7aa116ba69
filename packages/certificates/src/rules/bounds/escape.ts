/** A Markov decision process in flat arrays, laid out as `Space` does. */
export interface Process {
  readonly size: number;
  /** Later states have no actions. */
  readonly expanded: number;
  readonly firstAction: { readonly items: Int32Array };
  readonly firstEdge: { readonly items: Int32Array };
  readonly targets: { readonly items: Int32Array };
}

/**
 * Clears from `trapped` the states from which a run reaches an untrapped one with positive probability, by
 * `usable` actions: whichever of them the scheduler takes, or else (`schedulers` is "some") if it wants to.
 */
export function releaseEscaping(
  process: Process,
  trapped: Uint8Array,
  usable: Uint8Array,
  schedulers: "every" | "some",
): void {
  const [firstAction, firstEdge, targets] = [
    process.firstAction.items,
    process.firstEdge.items,
    process.targets.items,
  ];
  const owner = new Int32Array(usable.length);
  const needed = new Int32Array(process.size);
  // The edges into each state, as a linked list through `earlier`. Entries are one more than an edge.
  const latest = new Int32Array(process.size);
  const earlier = new Int32Array(firstEdge[usable.length] as number);
  const actionOf = new Int32Array(earlier.length);
  for (let state = 0; state < process.expanded; state++) {
    if (!trapped[state]) continue;
    for (let action = firstAction[state] as number; action < (firstAction[state + 1] as number); action++) {
      if (!usable[action]) continue;
      owner[action] = state;
      needed[state] = schedulers === "some" ? 1 : (needed[state] as number) + 1;
      for (let edge = firstEdge[action] as number; edge < (firstEdge[action + 1] as number); edge++) {
        const target = targets[edge] as number;
        earlier[edge] = latest[target] as number;
        latest[target] = edge + 1;
        actionOf[edge] = action;
      }
    }
  }
  const queue = new Int32Array(process.size);
  const leaves = new Uint8Array(usable.length);
  let length = 0;
  for (let state = 0; state < process.size; state++) if (!trapped[state]) queue[length++] = state;
  for (let at = 0; at < length; at++) {
    for (let entry = latest[queue[at] as number] as number; entry > 0; entry = earlier[entry - 1] as number) {
      const action = actionOf[entry - 1] as number;
      if (leaves[action]) continue;
      leaves[action] = 1;
      const state = owner[action] as number;
      needed[state] = (needed[state] as number) - 1;
      if (needed[state] !== 0) continue;
      trapped[state] = 0;
      queue[length++] = state;
    }
  }
}
