import { type ResourceLimits, Worker } from "node:worker_threads";

/** Deeply nested programs and witnesses are walked by recursion. */
const STACK_MEGABYTES = 64;
/** Exact arithmetic makes many short-lived objects, which a larger nursery collects less often. */
const NURSERY_MEGABYTES = 64;

let spare: Worker | undefined;

function startThread(limits: ResourceLimits = {}): Worker {
  const thread = new Worker(new URL("./worker.js", import.meta.url), {
    // Whatever a solver prints stays out of the results.
    stdout: true,
    stderr: true,
    resourceLimits: { stackSizeMb: STACK_MEGABYTES, maxYoungGenerationSizeMb: NURSERY_MEGABYTES, ...limits },
  });
  // An error while no job runs concerns nobody: the lane sees that the thread has ended, and takes another.
  return thread.on("error", () => {});
}

export function startSpareThread(): void {
  spare = startThread();
}

export function isAlive(thread: Worker | undefined): thread is Worker {
  return thread !== undefined && thread.threadId >= 0;
}

/** A thread that runs jobs, with a heap of `megabytes` or else Node's default. */
export function takeThread(megabytes: number | undefined): Worker {
  const ready = spare;
  spare = undefined;
  if (megabytes === undefined) return isAlive(ready) ? ready : startThread();
  void ready?.terminate();
  return startThread({ maxOldGenerationSizeMb: megabytes });
}
