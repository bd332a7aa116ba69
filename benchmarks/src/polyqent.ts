// Solves a folder of SMT-LIB problems, and confirms each model with z3.
import { existsSync, readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { type Answer, answersOf, median, refuse } from "./command.js";
import { queriesFor } from "./polyqent-queries.js";
import { Solver } from "./smt2.js";

const USAGE = `usage: npm run benchmark -- polyqent FOLDER [FLAGS OF SOLVE]
  The time limit is 20 s a file unless --timeout is given.`;

/** After so many assertions of one file that z3 cannot answer, it is not asked about the rest. */
const MOST_UNANSWERED = 2;

type Confirmation = "confirmed" | "unanswered" | "contradicted";

async function confirm(
  solver: Solver,
  answer: Answer & { model?: Record<string, string> },
): Promise<Confirmation> {
  let unanswered = 0;
  for (const query of queriesFor(readFileSync(answer.file, "utf8"), answer.model ?? {})) {
    const reply = await solver.check(query);
    if (reply !== "unsat" && reply !== "unknown") return "contradicted";
    if (reply === "unknown" && ++unanswered === MOST_UNANSWERED) break;
  }
  return unanswered === 0 ? "confirmed" : "unanswered";
}

const [folder, ...flags] = process.argv.slice(2);
if (!folder || !existsSync(folder)) refuse(USAGE);
const answers = await answersOf(["solve", resolve(folder), "--timeout", "20", ...flags]);
const solver = new Solver();
const counts = { confirmed: 0, unanswered: 0, contradicted: 0 };
for (const answer of answers) {
  const confirmation = answer.verdict === "proved" ? await confirm(solver, answer) : undefined;
  if (confirmation) counts[confirmation]++;
  const remark = confirmation ? `z3: ${confirmation}` : answer.reason;
  console.log(
    `${answer.verdict.padEnd(8)} ${answer.seconds.toFixed(2).padStart(6)} s  ${basename(answer.file)}  ${remark}`,
  );
}
solver.close();
const { confirmed, unanswered, contradicted } = counts;
console.log(
  `${confirmed + unanswered + contradicted} of ${answers.length} proved, median ${median(answers.map(({ seconds }) => seconds)).toFixed(2)} s; ` +
    `z3: ${confirmed} confirmed, ${unanswered} unanswered, ${contradicted} contradicted`,
);
process.exitCode = contradicted > 0 || answers.some(({ verdict }) => verdict === "error") ? 1 : 0;
