// A worker that misbehaves as the job's file name says.
import { parentPort } from "node:worker_threads";

const post = (kind, headline) => parentPort.postMessage({ kind, outcome: { status: "proved", headline } });

function spin() {
  for (;;);
}

const BEHAVIOURS = {
  answers: () => post("final", "the answer"),
  hangs: spin,
  improves() {
    post("interim", "the best so far");
    parentPort.postMessage({ kind: "progress", text: "improving" });
    spin();
  },
  throws() {
    throw new TypeError("a defect");
  },
  exits: () => process.exit(5),
  grows() {
    for (const kept = []; ; ) kept.push(Array(1000).fill(kept.length));
  },
};

parentPort.on("message", ({ source }) => BEHAVIOURS[source.file]());
