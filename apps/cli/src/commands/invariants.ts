import { findInvariants, type InvariantsResult } from "@surely/invariants";
import type { Reading } from "@surely/parser";
import { counted } from "../print/words.js";
import { analyse, type Finding, findingOf, type Task } from "./task.js";

function describe(result: InvariantsResult): Finding {
  const { invariants, hints } = result;
  const { length } = invariants.flatMap(({ facts }) => facts);
  const statement =
    length === 0
      ? "no fact was found"
      : `${counted(length, "fact")} ${length === 1 ? "holds" : "hold"} whenever a run is at the head of ${invariants.length === 1 ? "the" : "the given"} loop`;
  return findingOf(result, statement, { invariants, hints });
}

export function run(task: Task, { program }: Reading): Promise<Finding> {
  return analyse(task, (options) => findInvariants(program, options), describe);
}
