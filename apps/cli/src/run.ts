import { constants } from "node:os";
import { parseArguments, type Request } from "./arguments/parse.js";
import { findInputs } from "./files/find.js";
import { planOutputs } from "./files/plan.js";
import { Batch } from "./pool/batch.js";
import { Printer } from "./print/printer.js";
import { exitWhenFlushed, guardStreams, printable } from "./print/streams.js";
import { EXIT_STATUS, exitStatusOf, outcomeOfError, Refusal } from "./status.js";

/** A shell reports death by a signal as this plus the signal's number. */
const SIGNAL_BASE = 128;

async function serve(request: Request): Promise<number> {
  const found = findInputs(request);
  const plan = planOutputs(request, found);
  const printer = new Printer(request.settings, found.inputs.length);
  const batch = new Batch(request, found.inputs, plan, printer);
  let interruption: number | undefined;
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    // Not `once`: under `npm start`, Ctrl-C arrives both from the terminal and from npm.
    process.on(signal, () => {
      interruption = SIGNAL_BASE + constants.signals[signal];
      batch.interrupt();
    });
  }
  await batch.run();
  const results = printer.close();
  return interruption ?? exitStatusOf(results.map(({ outcome }) => outcome.status));
}

function complain(error: unknown): number {
  const { status, headline } = outcomeOfError(error, "surely");
  process.stderr.write(`${error instanceof Refusal ? "surely: " : ""}${printable(headline)}\n`);
  return EXIT_STATUS[status];
}

/** The whole command. It ends the process, and with it any thread that a solver left running. */
export async function run(words: readonly string[]): Promise<void> {
  guardStreams();
  // Node's own status for a crash is 1, which would read as `refuted`.
  process.on("uncaughtException", (error) => exitWhenFlushed(complain(error)));
  try {
    const parsed = parseArguments(words);
    exitWhenFlushed(parsed.kind === "request" ? await serve(parsed.request) : parsed.status);
  } catch (error) {
    exitWhenFlushed(complain(error));
  }
}
