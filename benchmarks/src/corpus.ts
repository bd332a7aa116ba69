// Runs a command on a corpus folder, and compares its verdicts with the folder's expected.tsv.
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { answersOf, refuse, takeSwitches } from "./command.js";
import { commandFor, describeGraded, type Graded, gradeOf, isDefect, totalsOf } from "./corpus-grades.js";
import { confirmScripts } from "./smt2.js";

const USAGE = `usage: npm run benchmark -- corpus FOLDER [COMMAND] [SWITCHES] [FLAGS OF THE COMMAND]
  COMMAND           prove by default; the time limit is 20 s a file unless --timeout is given
  --each            list every file, not only the undecided
  --compare-safety  run again with the safety prover off, and show the difference
  --confirm         confirm each proof's obligations with z3`;

/** Labels by absolute path. A part of a corpus has those of the nearest folder above it that has any. */
function labelsFor(folder: string, command: string): Map<string, string> {
  const table = join(folder, "expected.tsv");
  if (!existsSync(table)) return dirname(folder) === folder ? new Map() : labelsFor(dirname(folder), command);
  const rows = readFileSync(table, "utf8")
    .split(/\r?\n/)
    .map((line) => line.split("\t"));
  const relevant = rows.filter(([, label]) => commandFor(label) === command);
  return new Map(relevant.map(([file = "", label = ""]) => [join(folder, file), label]));
}

async function runCorpus(
  folder: string,
  command: string,
  flags: readonly string[],
  each: boolean,
): Promise<Graded[]> {
  const labels = labelsFor(folder, command);
  const results: Graded[] = [];
  await answersOf([command, folder, "--timeout", "20", ...flags], (answer) => {
    const truth = labels.get(answer.file);
    const name = answer.file.slice(folder.length + 1) || answer.file;
    const result = { name, answer, truth, grade: gradeOf(answer, truth) };
    const surprising = answer.verdict === "refuted" && truth === undefined;
    if (each || surprising || result.grade !== "decided") console.log(describeGraded(result));
    results.push(result);
  });
  console.log(totalsOf(results));
  return results;
}

function decidedOnlyIn(results: readonly Graded[], others: readonly Graded[]): string {
  const only = results.filter(
    ({ grade }, index) => grade === "decided" && others[index]?.grade !== "decided",
  );
  return [only.length, ...only.map(({ name }) => `  ${name}`)].join("\n");
}

const { switches, rest } = takeSwitches(process.argv.slice(2), ["--each", "--compare-safety", "--confirm"]);
const [path, ...words] = rest;
if (!path || !existsSync(path)) refuse(USAGE);
const [command = "prove", ...flags] = words[0]?.startsWith("-") ? ["prove", ...words] : words;
const scripts = switches.has("--confirm") ? mkdtempSync(join(tmpdir(), "surely-smt2-")) : undefined;
if (scripts) process.on("exit", () => rmSync(scripts, { recursive: true, force: true }));

const results = await runCorpus(
  resolve(path),
  command,
  [...flags, ...(scripts ? ["--smt2", scripts] : [])],
  switches.has("--each"),
);
let failed = results.some(isDefect);
if (switches.has("--compare-safety")) {
  console.log("\nWith the safety prover off:");
  const without = await runCorpus(
    resolve(path),
    command,
    [...flags, "--no-safety-prover"],
    switches.has("--each"),
  );
  console.log(`\nDecided only with the safety prover: ${decidedOnlyIn(results, without)}`);
  console.log(`Decided only without it: ${decidedOnlyIn(without, results)}`);
  failed ||= without.some(isDefect);
}
if (scripts && !(await confirmScripts(scripts))) failed = true;
process.exitCode = failed ? 1 : 0;
