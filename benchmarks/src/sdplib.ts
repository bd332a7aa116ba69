// Solves a folder of SDPA files with our solver and with CSDP, and compares answers and times.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Deadline } from "@surely/algebra";
import { parseSdpa, SdpaError, solveSdp } from "@surely/solvers";
import { refuse } from "./command.js";
import { agrees, answerOf, answerOfCsdp, type SdpaAnswer } from "./sdplib-grades.js";

const USAGE =
  "usage: npm run benchmark -- sdplib FOLDER, where FOLDER holds SDPA files and their expected.tsv";
const NO_CSDP =
  "csdp is not on the PATH, so there is nothing to compare times with. On Debian: apt-get install coinor-csdp";
const TIME_LIMIT = 120;
const REPEATS = 3;
/** CSDP's time less its start-up is noise below this many milliseconds. */
const RESOLUTION = 0.5;
const TRIVIAL_PROBLEM = "1\n1\n1\n1\n0 1 1 1 1\n1 1 1 1 1\n";

interface Timed {
  readonly answer: SdpaAnswer;
  readonly milliseconds: number;
}

/** The answer, and the least time that it took. */
async function fastest(work: () => SdpaAnswer | Promise<SdpaAnswer>): Promise<Timed> {
  let [answer, milliseconds]: [SdpaAnswer, number] = ["", Number.POSITIVE_INFINITY];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const start = performance.now();
    answer = await work();
    milliseconds = Math.min(milliseconds, performance.now() - start);
  }
  return { answer, milliseconds };
}

async function ours(file: string): Promise<SdpaAnswer> {
  if (!existsSync(file)) refuse(`${file}: no such file`);
  try {
    const deadline = Deadline.of({ timeout: TIME_LIMIT });
    return answerOf(await solveSdp(parseSdpa(readFileSync(file, "utf8")), { deadline }));
  } catch (error) {
    if (error instanceof SdpaError) refuse(`${file}: ${error.message}`);
    throw error;
  }
}

/** Runs in an empty folder, where CSDP finds no parameter file. */
function csdp(file: string, cwd: string): SdpaAnswer {
  return answerOfCsdp(
    spawnSync("csdp", [file], { cwd, encoding: "utf8", timeout: TIME_LIMIT * 1000 }).stdout ?? "",
  );
}

function cells({ answer, milliseconds }: Timed, listed: string): string {
  const shown = typeof answer === "number" ? answer.toPrecision(8) : answer;
  return `${shown.padStart(18)} ${agrees(answer, listed) ? "ok  " : "MISS"} ${milliseconds.toFixed(1).padStart(8)}`;
}

const [folder] = process.argv.slice(2);
if (!folder || !existsSync(join(folder, "expected.tsv"))) refuse(USAGE);
const rows = readFileSync(join(folder, "expected.tsv"), "utf8").trim().split(/\r?\n/).slice(1);

const scratch = mkdtempSync(join(tmpdir(), "surely-sdplib-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
writeFileSync(join(scratch, "trivial.dat-s"), TRIVIAL_PROBLEM);
const startUp = await fastest(() => csdp("trivial.dat-s", scratch));
const hasCsdp = typeof startUp.answer === "number";
if (!hasCsdp) console.error(NO_CSDP);

const heading = (solver: string): string => `${solver.padStart(18)}${"ms".padStart(14)}`;
console.log(
  `${"file".padEnd(16)}${"listed".padStart(18)}${heading("Surely")}${hasCsdp ? `${heading("CSDP")}   ratio` : ""}`,
);
const totals = { ours: 0, csdp: 0, logRatio: 0 };
for (const [name = "", listed = ""] of rows.map((row) => row.split("\t"))) {
  const file = resolve(folder, name);
  const own = await fastest(() => ours(file));
  if (agrees(own.answer, listed)) totals.ours++;
  let line = `${name.padEnd(16)}${listed.padStart(18)}${cells(own, listed)}`;
  if (hasCsdp) {
    const { answer, milliseconds: whole } = await fastest(() => csdp(file, scratch));
    const milliseconds = Math.max(RESOLUTION, whole - startUp.milliseconds);
    if (agrees(answer, listed)) totals.csdp++;
    totals.logRatio += Math.log(own.milliseconds / milliseconds);
    line += `${cells({ answer, milliseconds }, listed)}${(own.milliseconds / milliseconds).toFixed(2).padStart(8)}`;
  }
  console.log(line);
}
console.log(`\nSurely: ${totals.ours} of ${rows.length} as listed`);
if (hasCsdp) {
  console.log(`CSDP: ${totals.csdp} of ${rows.length} as listed`);
  console.log(`geometric mean of the time ratios: ${Math.exp(totals.logRatio / rows.length).toFixed(2)}`);
  console.log(
    `Times are the best of ${REPEATS} and include reading. CSDP's exclude ${startUp.milliseconds.toFixed(1)} ms of start-up.`,
  );
}
