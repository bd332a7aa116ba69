import { systemReason } from "../files/errors.js";
import { EXIT_STATUS } from "../status.js";

/** What a shell reports for a program whose reader has gone, as in `surely prove . | head`. */
const BROKEN_PIPE_STATUS = 141;

/** Text from files and their names, without the control characters that would act on a terminal. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, "?");
}

function exitUnheard(error: NodeJS.ErrnoException): never {
  if (error.code === "EPIPE") process.exit(BROKEN_PIPE_STATUS);
  process.stderr.write(`surely: cannot write to standard output: ${systemReason(error)}\n`);
  process.exit(EXIT_STATUS.error);
}

export function guardStreams(): void {
  process.stdout.on("error", exitUnheard);
  // The results can still be delivered.
  process.stderr.on("error", () => {});
}

/** Exiting at once would cut off what a slow pipe has not yet taken. */
export function exitWhenFlushed(status: number): void {
  process.stdout.write("", (error) => {
    if (error) exitUnheard(process.stdout.errored ?? error);
    process.stderr.write("", () => process.exit(status));
  });
}
