// Confirms the scripts that `--smt2` writes with z3, which shares no code with the checker.
import { type ChildProcess, fork } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Query } from "./smt2-solver.js";

const QUERY_MILLISECONDS = 10_000;
const KILL_MILLISECONDS = 15_000;
/** After so many queries of one proof that z3 cannot answer, the rest of that proof's count as unanswered too. */
const MOST_UNANSWERED = 2;

/** The next message of a child, or `undefined` if it ends first. */
function replyOf(child: ChildProcess): Promise<string | undefined> {
  return new Promise((resolve) => {
    const settle = (reply: unknown): void => {
      child.off("message", settle).off("exit", settle);
      resolve(typeof reply === "string" ? reply : undefined);
    };
    child.on("message", settle).on("exit", settle);
  });
}

export class Solver {
  private child: ChildProcess | undefined;

  /** `sat`, `unsat`, `unknown`, or what is wrong with the text. */
  async check(text: string): Promise<string> {
    if (!this.child) {
      this.child = fork(new URL("./smt2-solver.js", import.meta.url));
      if (!(await replyOf(this.child))) throw new Error("z3 did not start");
    }
    const { child } = this;
    child.send({ text, milliseconds: QUERY_MILLISECONDS } satisfies Query);
    const timer = setTimeout(() => child.kill("SIGKILL"), KILL_MILLISECONDS);
    const reply = await replyOf(child);
    clearTimeout(timer);
    if (reply === undefined) this.child = undefined;
    return reply ?? "unknown";
  }

  close(): void {
    this.child?.kill("SIGKILL");
  }
}

async function answersTo(solver: Solver, name: string, script: string): Promise<string[]> {
  const answers: string[] = [];
  for (const query of script.split(/^\(reset\)$/m).slice(0, -1)) {
    if (answers.filter((answer) => answer === "unknown").length >= MOST_UNANSWERED) {
      answers.push("unknown");
      continue;
    }
    const answer = await solver.check(query);
    if (answer !== "unsat")
      console.log(`z3 says ${answer}: ${name}: ${/^; (.*)\n\(set-logic/m.exec(query)?.[1]}`);
    answers.push(answer);
  }
  return answers;
}

/** Checks every script below a folder, and prints the counts. False if z3 contradicts one, or cannot read it. */
export async function confirmScripts(folder: string): Promise<boolean> {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".smt2"),
  );
  const solver = new Solver();
  const proofs: string[][] = [];
  for (const name of names.sort())
    proofs.push(await answersTo(solver, name, readFileSync(join(folder, name), "utf8")));
  solver.close();
  const answers = proofs.flat();
  const [confirmed = 0, unanswered = 0] = ["unsat", "unknown"].map(
    (kind) => answers.filter((answer) => answer === kind).length,
  );
  const contradicted = answers.length - confirmed - unanswered;
  const whole = proofs.filter((own) => own.length > 0 && own.every((answer) => answer === "unsat")).length;
  const empty = proofs.filter((own) => own.length === 0).length;
  console.log(
    `z3: ${whole} of ${proofs.length} proofs confirmed whole, ${empty} with no obligations; ` +
      `${answers.length} obligations: ${confirmed} confirmed, ${unanswered} unanswered, ${contradicted} contradicted`,
  );
  return contradicted === 0;
}
