import type { Reading } from "@surely/parser";
import { type ProveResult, prove } from "@surely/termination";
import { analyse, type Finding, findingOf, type Task } from "./task.js";

function statementOf({ verdict, finiteExpectedTime }: ProveResult): string {
  if (verdict === "refuted") return "the program can run forever with positive probability";
  const terminates = "the program terminates with probability 1";
  if (finiteExpectedTime === null) return terminates;
  return `${terminates}, ${finiteExpectedTime ? "in finite expected time" : "but its expected time can be infinite"}`;
}

function describe(result: ProveResult): Finding {
  const finding = findingOf(result, statementOf(result), { finiteExpectedTime: result.finiteExpectedTime });
  return { ...finding, rounds: result.verdict === "proved" ? result.rounds : [] };
}

export function run(task: Task, { program }: Reading): Promise<Finding> {
  const { safetyProver } = task.settings;
  return analyse(task, (options) => prove(program, { ...options, safetyProver }), describe);
}
