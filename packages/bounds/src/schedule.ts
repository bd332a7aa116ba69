import type { Deadline } from "@surely/algebra";
import { TURN } from "./settings.js";

/** A search that yields between its steps, and ends when it has nothing left to try. */
export type Engine = AsyncGenerator<void, void>;

export interface Task {
  readonly engine: Engine;
  isNeeded(): boolean;
  /** Its share of the time, where others have 1. */
  readonly share?: number;
  /** The seconds that each other task has before this one starts, unless they all end sooner. */
  readonly delay?: number;
}

/**
 * Shares the time among tasks until none is needed, all have ended, or the deadline passes. Quick steps go
 * round in the order given, so that an easy query gets the same answer on every run.
 */
export async function* interleave(tasks: readonly Task[], deadline: Deadline): Engine {
  let running = tasks.map((task) => ({ task, seconds: 0, steps: 0 }));
  const turnsOf = ({ task, seconds }: (typeof running)[number]): number =>
    Math.floor((seconds / (task.share ?? 1) + (task.delay ?? 0)) / TURN);
  for (;;) {
    const [next] = running
      .filter(({ task }) => task.isNeeded())
      .sort((left, right) => turnsOf(left) - turnsOf(right) || left.steps - right.steps);
    if (!next) return;
    const started = performance.now();
    const step = await deadline.attempt(Number.POSITIVE_INFINITY, () => next.task.engine.next());
    if (deadline.expired()) return;
    if (!step || step.done) running = running.filter((other) => other !== next);
    next.seconds += (performance.now() - started) / 1000;
    next.steps++;
    yield;
  }
}

export async function runTasks(tasks: readonly Task[], deadline: Deadline): Promise<void> {
  const steps = interleave(tasks, deadline);
  while (!(await steps.next()).done);
}
