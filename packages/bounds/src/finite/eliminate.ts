// State elimination on one component of a Markov chain. Pivots are sums of the mass that moves on, never
// differences from 1, so that tiny probabilities keep their digits (Grassmann, Taksar and Heyman).
import type { Deadline } from "@surely/algebra";
import { ELIMINATION_WORK } from "../settings.js";
import type { Quotient } from "./quotient.js";

/** A binary heap of distinct indices, least first. */
class Pending {
  private readonly items: Int32Array;
  size = 0;

  constructor(capacity: number) {
    this.items = new Int32Array(capacity);
  }

  add(item: number): void {
    const { items } = this;
    let at = this.size++;
    for (; at > 0 && (items[(at - 1) >> 1] as number) > item; at = (at - 1) >> 1)
      items[at] = items[(at - 1) >> 1] as number;
    items[at] = item;
  }

  take(): number {
    const { items } = this;
    const least = items[0] as number;
    const last = items[--this.size] as number;
    let at = 0;
    for (let child = 1; child < this.size; child = 2 * at + 1) {
      if (child + 1 < this.size && (items[child + 1] as number) < (items[child] as number)) child++;
      if ((items[child] as number) >= last) break;
      items[at] = items[child] as number;
      at = child;
    }
    items[at] = last;
    return least;
  }
}

/** The component's states in the order of elimination, and where each of them is in that order. */
export interface Block {
  readonly states: Int32Array;
  /** -1 for a state outside. */
  readonly positionOf: Int32Array;
}

/**
 * The expected sum of `gains` until the block is left, from each of its states, when state `i` takes the
 * action `policy[i]`. A gain is earned at every step. Gives `undefined` if the rows fill in too much.
 */
export function eliminate(
  chain: Quotient,
  { states, positionOf }: Block,
  policy: Int32Array,
  gains: Float64Array,
  deadline: Deadline,
): Float64Array | undefined {
  const [firstEdge, targets, chances] = [chain.firstEdge.items, chain.targets.items, chain.chances.items];
  const count = states.length;
  // Row `i` says where a run from state `i` first is among later states, that it `leaks` out before, and its `sums`.
  const rowStart = new Int32Array(count + 1);
  let [columns, shares] = [new Int32Array(4 * count), new Float64Array(4 * count)];
  const [leaks, sums, mass] = [new Float64Array(count), new Float64Array(count), new Float64Array(count)];
  const [seenIn, later] = [new Int32Array(count).fill(-1), new Int32Array(count)];
  const earlier = new Pending(count);
  let [budget, laterCount] = [ELIMINATION_WORK.base, 0];
  const spread = (row: number, column: number, amount: number): void => {
    if (seenIn[column] === row) mass[column] = (mass[column] as number) + amount;
    else if (column !== row) {
      seenIn[column] = row;
      mass[column] = amount;
      if (column < row) earlier.add(column);
      else later[laterCount++] = column;
    }
  };
  for (let row = 0; row < count; row++) {
    if (row % 1024 === 0) deadline.check();
    let [leak, sum] = [0, gains[row] as number];
    laterCount = 0;
    const action = policy[row] as number;
    for (let edge = firstEdge[action] as number; edge < (firstEdge[action + 1] as number); edge++) {
      const [column, share] = [
        positionOf[targets[edge] as number] as number,
        chain.probabilities[chances[edge] as number] as number,
      ];
      if (column < 0) leak += share;
      else spread(row, column, share);
      budget += ELIMINATION_WORK.perEdge;
    }
    while (earlier.size > 0) {
      const pivot = earlier.take();
      const share = mass[pivot] as number;
      leak += share * (leaks[pivot] as number);
      sum += share * (sums[pivot] as number);
      const end = rowStart[pivot + 1] as number;
      for (let at = rowStart[pivot] as number; at < end; at++)
        spread(row, columns[at] as number, share * (shares[at] as number));
      budget -= 4 + end - (rowStart[pivot] as number);
    }
    const from = rowStart[row] as number;
    if (budget < 0 || from + laterCount > ELIMINATION_WORK.entries) return undefined;
    if (from + laterCount > columns.length) {
      const [moreColumns, moreShares] = [
        new Int32Array(2 * columns.length),
        new Float64Array(2 * columns.length),
      ];
      moreColumns.set(columns);
      moreShares.set(shares);
      [columns, shares] = [moreColumns, moreShares];
    }
    let moving = leak;
    for (let at = 0; at < laterCount; at++) moving += mass[later[at] as number] as number;
    for (let at = 0; at < laterCount; at++) {
      columns[from + at] = later[at] as number;
      shares[from + at] = (mass[later[at] as number] as number) / moving;
    }
    rowStart[row + 1] = from + laterCount;
    leaks[row] = leak / moving;
    sums[row] = sum / moving;
  }
  for (let row = count - 1; row >= 0; row--) {
    for (let at = rowStart[row] as number; at < (rowStart[row + 1] as number); at++)
      sums[row] = (sums[row] as number) + (shares[at] as number) * (sums[columns[at] as number] as number);
  }
  return sums.every(Number.isFinite) ? sums : undefined;
}
