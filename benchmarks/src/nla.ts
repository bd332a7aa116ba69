// Runs `invariants` on a folder of C programs, and checks that the equalities printed for a loop generate
// those that the folder's expected.tsv lists for it.
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { LoopInvariant } from "@surely/invariants";
import { type Answer, answersOf, median, refuse } from "./command.js";
import { equalityIn, generates } from "./nla-membership.js";

const USAGE = `usage: npm run benchmark -- nla FOLDER [FLAGS OF THE COMMAND]
  FOLDER holds the programs, and an expected.tsv with the columns file, loop_line and invariant`;

interface Expectation {
  readonly file: string;
  readonly line: number;
  readonly invariant: string;
}

function expectationsIn(path: string): Expectation[] {
  const rows = readFileSync(path, "utf8").trim().split(/\r?\n/).slice(1);
  return rows.map((row, at) => {
    const [file, line, invariant] = row.split("\t");
    if (!file || !Number(line) || !invariant)
      refuse(`${path}:${at + 2}: expected a file, a line and an equality`);
    return { file, line: Number(line), invariant };
  });
}

function isFound({ line, invariant }: Expectation, loops: readonly LoopInvariant[]): boolean {
  const printed = loops.filter((loop) => loop.line === line).flatMap(({ facts }) => facts);
  const goal = equalityIn(invariant) ?? refuse(`${invariant} is not an equality`);
  return generates(
    printed.flatMap((fact) => equalityIn(fact) ?? []),
    goal,
  );
}

const [folder = "", ...flags] = process.argv.slice(2);
const table = join(folder, "expected.tsv");
if (!existsSync(table)) refuse(USAGE);
const expectations = expectationsIn(table);
const times: number[] = [];
let solved = 0;
for (const file of new Set(expectations.map((expectation) => expectation.file))) {
  const words = ["invariants", resolve(folder, file), "--entry", "mainQ", "--timeout", "30", ...flags];
  const [answer] = (await answersOf(words)) as [Answer & { invariants?: LoopInvariant[] }];
  const missed = expectations.filter(
    (expectation) => expectation.file === file && !isFound(expectation, answer.invariants ?? []),
  );
  const outcome =
    missed.length === 0 ? "all found" : `missed ${missed.map(({ invariant }) => invariant).join("; ")}`;
  console.log(
    `${file.padEnd(14)} ${answer.seconds.toFixed(2).padStart(6)} s  ${outcome}${answer.reason ? ` (${answer.reason})` : ""}`,
  );
  times.push(answer.seconds);
  solved += Number(missed.length === 0);
}
console.log(
  `${solved} of ${times.length} solved, median ${median(times).toFixed(2)} s, slowest ${Math.max(...times).toFixed(2)} s`,
);
