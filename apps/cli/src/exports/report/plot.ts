import { approximate } from "../../print/numbers.js";
import { html, type Markup } from "./markup.js";
import { colourAt } from "./style.js";

/** The values of one run, by the number of the visit. */
export type Series = readonly (readonly [visit: number, value: number])[];

const [WIDTH, HEIGHT] = [520, 250];
const [LEFT, RIGHT, TOP, BOTTOM] = [64, WIDTH - 20, 26, HEIGHT - 40];
const TICKS = 5;

interface Axis {
  readonly ticks: readonly number[];
  position(value: number): string;
}

/** An axis from `start` to `end` in the picture, with round ticks that enclose the values. */
function axisFor(values: readonly number[], start: number, end: number): Axis {
  const least = values.reduce((first, second) => Math.min(first, second));
  const most = values.reduce((first, second) => Math.max(first, second));
  const finest = Math.max(values.every(Number.isInteger) ? 1 : 1e-12, Math.abs(most) * 1e-4);
  const rough = Math.max((most - least) / TICKS, finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => power * factor >= rough) ?? 10);
  const first = Math.floor(least / step);
  const count = Math.max(1, Math.ceil(most / step) - first);
  return {
    ticks: Array.from({ length: count + 1 }, (_, index) => (first + index) * step),
    position: (value) => (start + ((value / step - first) / count) * (end - start)).toFixed(1),
  };
}

function tickText(value: number): string {
  return Math.abs(value) >= 1e7 ? value.toExponential(1) : approximate(value);
}

/** One variable's course in several runs, of which one at least has a point. */
export function plot(name: string, runs: readonly Series[]): Markup {
  const points = runs.flat();
  const across = axisFor([0, ...points.map(([visit]) => visit)], LEFT, RIGHT);
  const up = axisFor(
    points.map(([, value]) => value),
    BOTTOM,
    TOP,
  );
  const levels = up.ticks.map((tick) => {
    const y = up.position(tick);
    return html`<path d="M${LEFT} ${y}H${RIGHT}" stroke="#e5e7eb"/><text x="${LEFT - 6}" y="${y}" dy="4" text-anchor="end">${tickText(tick)}</text>`;
  });
  const marks = across.ticks.map(
    (tick) => html`<text x="${across.position(tick)}" y="${BOTTOM + 16}" text-anchor="middle">${tick}</text>`,
  );
  const lines = runs.map((series, index) => {
    const course = series.map(([visit, value]) => `${across.position(visit)},${up.position(value)}`);
    const [x, y] = course.at(-1)?.split(",") ?? [];
    const end = x && y ? html`<circle cx="${x}" cy="${y}" r="2.5" fill="${colourAt(index)}"/>` : "";
    return html`<polyline points="${course.join(" ")}" fill="none" stroke="${colourAt(index)}" opacity=".8"/>${end}`;
  });
  return html`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${name} in simulated runs">
<text class="name" x="${LEFT}" y="14">${name}</text>${levels}${marks}
<text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 6}" text-anchor="middle">visits to a loop's head</text>${lines}</svg>`;
}
