// Decides a program's assertions, by ever costlier means. Facts found for one assertion serve the others.
import { FALSE, type Formula, isFalse, type Polynomial, TRUE } from "@surely/algebra";
import type { Derivation, Goal } from "@surely/certificates";
import { type Graph, locationAt, transitionsOf } from "@surely/pcfg";
import type { Remark, Search } from "@surely/templates";
import { excludeByDivisibility, type Strengthened } from "../equalities/search.js";
import { excludeByInequalities } from "../inequalities/separate.js";
import { keepInductive } from "../safety/houdini.js";
import { proveUnreachable } from "../safety/prove.js";
import { targetOf } from "../witnesses/existential.js";
import { strengthenings } from "./find-invariants.js";
import { byAllRunsOfOneInput, byListedRun, byLongRun, type Evidence } from "./reach.js";
import { within } from "./result.js";
import { LAST_SHARE, RETRY_SECONDS, STAGE_SECONDS, STAGE_SHARE } from "./settings.js";

/** An assertion that is not decided yet, and the location where it has failed. */
interface Open {
  readonly goal: Goal & { kind: "fails" };
  readonly location: number;
}

type Means = readonly [name: string, attempt: (open: Open, search: Search) => unknown];

function isLinear(graph: Graph): boolean {
  const polynomials = transitionsOf(graph).flatMap(({ guard, branches }): Polynomial[] => [
    ...guard.map(({ polynomial }) => polynomial),
    ...branches.flatMap(({ updates }) => [...updates.values()]),
  ]);
  return polynomials.every((polynomial) => polynomial.degree() < 2);
}

export class AssertionSearch {
  /** By node. */
  readonly refuted = new Map<number, Evidence>();
  /** The divisibilities that the facts rest on. */
  remarks: Remark[] = [];
  private hasPolynomials = false;

  /** With `mayProve` false only failing runs are sought, as the program is not known to be well-formed. */
  constructor(
    public derivation: Derivation,
    readonly nodes: readonly number[],
    private readonly mayProve: boolean,
    private readonly onRefutation: () => void,
  ) {}

  /** The assertions that the derivation's facts show to hold. */
  proved(): number[] {
    const open = new Set(this.open().map(({ goal }) => goal.node));
    return this.mayProve ? this.nodes.filter((node) => !open.has(node) && !this.refuted.has(node)) : [];
  }

  /** Each means gets a share of the time. Those that it cuts short are tried once more, with what is left. */
  async run(search: Search): Promise<void> {
    const schedule = this.schedule();
    const unfinished: Means[] = [];
    for (const [stage, means] of schedule.entries()) {
      const share = stage + 1 < schedule.length ? STAGE_SHARE : LAST_SHARE;
      if (!(await this.apply(means, search, share, STAGE_SECONDS))) unfinished.push(means);
    }
    for (const [done, means] of unfinished.entries())
      await this.apply(means, search, 1 / (unfinished.length - done), RETRY_SECONDS);
  }

  /** Tries one means on each open assertion, and tells whether it had all the time that it wanted. */
  private async apply([name, attempt]: Means, search: Search, share: number, most: number): Promise<boolean> {
    const all = this.open();
    if (all.length > 0) search.report(`trying ${name}`);
    let finished = true;
    for (const [done, open] of all.entries()) {
      if (this.isExcluded(open.location)) continue;
      const seconds = Math.min(most, (search.deadline.remaining() * share) / Math.sqrt(all.length - done));
      const inTime = await within(search, seconds, async (inner) => {
        await attempt(open, inner);
        return !inner.deadline.expired();
      });
      finished &&= inTime === true;
    }
    return finished;
  }

  private schedule(): Means[] {
    const polynomial: Means = ["polynomial invariants", (open, search) => this.tryPolynomials(open, search)];
    const linear: Means = [
      "linear invariants and short runs",
      (open, search) => this.trySafety(open, search, false),
    ];
    const long: Means[] = [
      ["long runs", (open, search) => this.record(open, byLongRun(this.derivation, open.goal, search))],
      [
        "a rank that forces a failure",
        (open, search) => this.record(open, byAllRunsOfOneInput(this.derivation, open.goal, search)),
      ],
    ];
    if (!this.mayProve) return [linear, ...long];
    return [
      ["the facts at hand", (open, search) => this.tryFacts(open, search)],
      ...(isLinear(this.derivation.graph) ? [linear, polynomial] : [polynomial, linear]),
      [
        "congruences",
        ({ location }, search) => this.adopt(excludeByDivisibility(this.derivation, [location], search)),
      ],
      ...long,
      ["inequalities aimed at the assertion", (open, search) => this.tryInequalities(open, search)],
      ["the Horn-clause solver", (open, search) => this.trySafety(open, search, true)],
    ];
  }

  private open(): Open[] {
    const { graph } = this.derivation;
    return this.nodes
      .filter((node) => !this.refuted.has(node))
      .flatMap((node) => {
        const goal = { kind: "fails", node } as const;
        return [...targetOf(graph, goal).keys()].map((location) => ({ goal, location }));
      })
      .filter(({ location }) => !this.isExcluded(location));
  }

  private isExcluded(location: number): boolean {
    return isFalse(locationAt(this.derivation.graph, location).facts);
  }

  private adopt({ derivation, remarks }: Strengthened): void {
    this.derivation = derivation;
    this.remarks.push(...remarks);
  }

  private async record({ goal }: Open, found: Promise<Evidence | undefined>): Promise<void> {
    const evidence = await found;
    if (!evidence) return;
    this.refuted.set(goal.node, evidence);
    this.onRefutation();
  }

  private async tryFacts({ location }: Open, search: Search): Promise<void> {
    this.derivation = await keepInductive(
      this.derivation,
      new Map<number, Formula[]>([[location, [FALSE]]]),
      search,
    );
  }

  /** The search has no goal, so it is made once for all assertions. */
  private async tryPolynomials(open: Open, search: Search): Promise<void> {
    const before = { derivation: this.derivation, remarks: [...this.remarks] };
    for await (const { derivation, remarks } of this.hasPolynomials
      ? []
      : strengthenings(before.derivation, search)) {
      [this.derivation, this.remarks] = [derivation, [...before.remarks, ...remarks]];
    }
    this.hasPolynomials = true;
    await this.tryFacts(open, search);
  }

  private async tryInequalities({ location }: Open, search: Search): Promise<void> {
    this.derivation = (await excludeByInequalities(this.derivation, location, search)) ?? this.derivation;
  }

  private async trySafety(open: Open, search: Search, spacer: boolean): Promise<void> {
    const answer = await proveUnreachable(this.derivation, new Map([[open.location, TRUE]]), search, {
      spacer,
    });
    if (answer.status === "safe") this.derivation = answer.derivation;
    if (answer.status === "reached")
      await this.record(open, byListedRun(this.derivation, open.goal, answer.run, search));
  }
}
