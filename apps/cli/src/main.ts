import { startSpareThread } from "./pool/thread.js";

// The first worker boots on another core while this thread loads the rest and reads the arguments.
startSpareThread();
void import("./run.js").then(({ run }) => run(process.argv.slice(2)));
