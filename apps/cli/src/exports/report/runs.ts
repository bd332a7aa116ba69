import { Deadline, type Valuation } from "@surely/algebra";
import type { Program } from "@surely/pcfg";
import { type SimulatedRun, simulate } from "@surely/simulator";
import { describeEndings } from "../../commands/simulate.js";
import { counted } from "../../print/words.js";
import { html, type Markup } from "./markup.js";
import { plot, type Series } from "./plot.js";

const SIMULATION = { runs: 1, spread: 30, trace: true } as const;
const SECONDS = 5;
const SHOWN_RUNS = 8;
const TRIED_RUNS = 64;
/** A trace holds every variable at every visit, so more variables mean fewer steps. */
const STEPS_TIMES_VARIABLES = 100_000;
const MOST_PLOTS = 6;
const MOST_POINTS = 400;
/** Differences of larger values could overflow. */
const LARGEST_PLOTTED = 1e300;

function seriesOf({ trace, state }: SimulatedRun, name: string): Series {
  const states = trace.length > 0 ? trace.map((visit) => visit.state) : [state];
  const stride = Math.ceil(states.length / MOST_POINTS);
  return states
    .map((values, visit) => [visit, Number(values.get(name))] as const)
    .filter(([visit]) => visit % stride === 0 || visit === states.length - 1)
    .filter(([, value]) => Math.abs(value) < LARGEST_PLOTTED);
}

function changes(series: Series): boolean {
  return series.some(([, value]) => value !== series[0]?.[1]);
}

/** Passes over runs that never go round a loop, unless all are like that. */
function tellingRuns(program: Program, inputs: Valuation | undefined): SimulatedRun[] {
  const deadline = Deadline.of({ timeout: SECONDS });
  const maxSteps = Math.ceil(STEPS_TIMES_VARIABLES / (program.variables.length + 1));
  const [looping, brief]: [SimulatedRun[], SimulatedRun[]] = [[], []];
  for (let seed = 1; seed <= TRIED_RUNS && looping.length < SHOWN_RUNS && !deadline.expired(); seed++) {
    for (const run of simulate(program, {
      ...SIMULATION,
      seed,
      inputs,
      maxSteps,
      timeout: deadline.remaining(),
    })) {
      const heads = new Set(run.trace.map(({ line }) => line));
      (run.trace.length > heads.size ? looping : brief).push(run);
    }
  }
  return looping.length > 0 ? looping : brief.slice(0, SHOWN_RUNS);
}

/** Plots of the variables that change or, if none does, of those that have a value. */
export function runsSection(program: Program, inputs: Valuation | undefined): Markup {
  const runs = tellingRuns(program, inputs);
  const names = new Set(runs.flatMap(({ state }) => [...state.keys()]));
  const all = [...names]
    .map((name) => ({ name, series: runs.map((run) => seriesOf(run, name)) }))
    .filter(({ series }) => series.some(({ length }) => length > 0));
  const changing = all.filter(({ series }) => series.some(changes));
  const shown = (changing.length > 0 ? changing : all).slice(0, MOST_PLOTS);
  return html`<h2>Simulated runs</h2>
<p class="note">${counted(runs.length, "run")}, with open inputs and choices drawn at random: ${describeEndings(runs)}.
Runs that go round a loop are preferred. They illustrate the program, and are no part of the proof.</p>
<div class="plots">${shown.map(({ name, series }) => plot(name, series))}</div>`;
}
