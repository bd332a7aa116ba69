import { parentPort } from "node:worker_threads";
import { perform } from "../commands/perform.js";
import type { Job, WorkerMessage } from "../job.js";

function post(message: WorkerMessage): void {
  parentPort?.postMessage(message);
}

parentPort?.on("message", async (job: Job) => post({ kind: "final", outcome: await perform(job, post) }));

/** The build runs jobs through this, to fill the code cache. */
export { perform };
