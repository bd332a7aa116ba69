import type { Reading } from "@surely/parser";
import { type Ending, type Quantity, type SimulatedRun, simulate } from "@surely/simulator";
import { approximate } from "../print/numbers.js";
import { aligned, counted, shortened } from "../print/words.js";
import { outOfTime } from "../status.js";
import { givenInputs } from "./inputs.js";
import { type Finding, secondsLeft, type Task } from "./task.js";

const LISTED_RUNS = 10;
const WIDEST_STATE = 48;
/** The rest of the time is for summing up. */
const SHARE_OF_TIME = 0.9;

const ENDINGS: Readonly<Record<Ending, string>> = {
  exit: "terminated",
  discarded: "failed an assumption",
  failed: "failed an assertion",
  fault: "did something undefined",
  running: "still running when cut off",
  overflow: "overflowed",
};

/** Such as `98 terminated, 2 failed an assertion`. */
export function describeEndings(runs: readonly SimulatedRun[]): string {
  return [...countEndings(runs)].map(([ending, count]) => `${count} ${ENDINGS[ending]}`).join(", ");
}

function countEndings(runs: readonly SimulatedRun[]): Map<Ending, number> {
  const counts = (Object.keys(ENDINGS) as Ending[]).map(
    (ending) => [ending, runs.filter((run) => run.ending === ending).length] as const,
  );
  return new Map(counts.filter(([, count]) => count > 0));
}

function describeState(state: ReadonlyMap<string, Quantity>): string {
  const text = [...state].map(([name, value]) => `${name}=${approximate(Number(value))}`).join(" ");
  return shortened(text, WIDEST_STATE) || "-";
}

function runTable(runs: readonly SimulatedRun[]): string[] {
  const rows = runs
    .slice(0, LISTED_RUNS)
    .map(({ inputs, ending, line, reason, runtime, state }, index) => [
      `${index + 1}`,
      describeState(inputs),
      approximate(Number(runtime)),
      describeState(state),
      `${ENDINGS[ending]}${ending === "exit" || !line ? "" : `, line ${line}`}${reason ? `: ${reason}` : ""}`,
    ]);
  const rest =
    runs.length > LISTED_RUNS ? [`… and ${runs.length - LISTED_RUNS} more, which --json lists`] : [];
  return [...aligned([["run", "inputs", "runtime", "last state", "ending"], ...rows], [0, 2]), ...rest];
}

/** JSON has no big integers, so one beyond 2^53 is a string of digits. */
function jsonNumber(value: Quantity): number | string {
  return typeof value === "bigint" ? value.toString() : value;
}

function runAsJson({ ending, line, reason, runtime, inputs, state }: SimulatedRun): unknown {
  const record = (values: ReadonlyMap<string, Quantity>): unknown =>
    Object.fromEntries([...values].map(([name, value]) => [name, jsonNumber(value)]));
  return { ending, line, reason, runtime: jsonNumber(runtime), inputs: record(inputs), state: record(state) };
}

function summariseRuntimes(runs: readonly SimulatedRun[]): { mean: number; summary: string } {
  const runtimes = Float64Array.from(runs, ({ runtime }) => Number(runtime)).sort();
  const average = (values: Float64Array): number =>
    values.reduce((sum, value) => sum + value, 0) / values.length;
  const middle = runtimes.subarray((runs.length - 1) >> 1, (runs.length >> 1) + 1);
  const [mean, median, longest] = [runtimes, middle, runtimes.subarray(-1)].map(average).map(approximate);
  const cut = runs.some(({ ending }) => ending === "running" || ending === "overflow");
  const summary = `runtime${cut ? " so far" : ""}: mean ${mean}, median ${median}, longest ${longest}`;
  return { mean: average(runtimes), summary };
}

export function run(task: Task, { program }: Reading): Finding {
  const { seed = 1, runs: asked = 1, maxSteps, json, timeout } = task.settings;
  const { values: inputs, warnings } = givenInputs(task, program);
  const runs = simulate(program, {
    seed,
    runs: asked,
    inputs,
    maxSteps,
    timeout: secondsLeft(task) * SHARE_OF_TIME,
  });
  if (runs.length === 0) return outOfTime(timeout);
  const { mean, summary } = summariseRuntimes(runs);
  return {
    status: "done",
    headline: `${counted(runs.length, "run")} with seed ${seed}: ${describeEndings(runs)}`,
    warnings:
      runs.length < asked
        ? [...warnings, `time ran out after ${runs.length} of the ${asked} runs`]
        : warnings,
    explanation: json ? [] : [summary, ...runTable(runs)].map((text) => ({ text })),
    fields: json
      ? {
          seed,
          endings: Object.fromEntries(countEndings(runs)),
          meanRuntime: mean,
          runs: runs.map(runAsJson),
        }
      : {},
  };
}
