// The concrete states of a graph in breadth-first order, as a Markov decision process. Where it cannot list
// what happens next, it sends the run to a state of unknown value, so it never leaves out a behaviour.
import { type Atom, type Deadline, Polynomial, Rational, type Valuation } from "@surely/algebra";
import {
  type Branch,
  divide,
  type Graph,
  isLive,
  type Local,
  liveVariables,
  locationAt,
  mapParameters,
  parametersOf,
  stopsRuns,
  type Transition,
} from "@surely/pcfg";
import { choicesWithin, constraintOn, type Mass, massesOf } from "./enumeration.js";
import { Evaluator, NumberCodes, passes, RationalTable, type Test } from "./numbers.js";
import { IntList, StateStore } from "./state-store.js";

/** Exploration ends at any of these sizes, which keep it well within 512 MB. */
const LIMITS = {
  cells: 8_000_000,
  states: 1_500_000,
  edges: 8_000_000,
  numbers: 300_000,
  stepWork: 100_000,
};

/** The state that stands for whatever could not be listed. */
export const UNKNOWN_STATE = 0;

interface CompiledBranch {
  readonly branch: Branch;
  /** The index of the probability, if that is constant. */
  readonly chance: number | undefined;
  /** Where each variable's new value comes from: an update, itself, or 0 for one that is dead. */
  readonly sources: readonly (Evaluator | "kept" | "dead")[];
}

interface CompiledTransition {
  readonly transition: Transition;
  /** The guard's atoms, by the number of locals that must be set before they can be read. */
  readonly tests: readonly (readonly Test[])[];
  readonly branches: readonly CompiledBranch[];
}

export class StateSpace {
  /** The actions of state `s` start at `firstAction[s]`; the edges of action `a` start at `firstEdge[a]`. */
  readonly firstAction = new IntList();
  readonly firstEdge = new IntList();
  readonly targets = new IntList();
  /** For each edge, an index into `probabilities`. Those of an action are positive and add up to 1. */
  readonly chances = new IntList();
  readonly probabilities = new RationalTable();
  readonly starts: readonly number[];
  /** Whether an edge or an input leads to the unknown state. */
  meetsUnknown = false;

  private readonly codes = new NumberCodes();
  private readonly store: StateStore;
  private readonly variables: readonly string[];
  private readonly slotsByName = new Map<string, number>();
  private readonly slots: Float64Array;
  private readonly row: Float64Array;
  private readonly evaluators = new Map<Polynomial, Evaluator>();
  private readonly compiled = new Map<number, CompiledTransition[]>();
  private readonly masses = new Map<string, Mass[]>();
  private stepWork = 0;

  /** With `someChoices`, a choice among too many values is narrowed to a few, which only weakens the scheduler. */
  constructor(
    readonly graph: Graph,
    inputs: Iterable<Valuation>,
    private readonly someChoices: boolean,
  ) {
    const used = graph.locations.flatMap(({ outgoing }) => outgoing);
    const places = new Set([
      graph.entry,
      ...used.flatMap(({ branches }) => branches.map(({ target }) => target)),
    ]);
    this.variables = [...new Set([...places].flatMap((location) => liveVariables(graph, location)))];
    const transient = used.flatMap(({ locals, branches }) => [
      ...locals,
      ...branches.flatMap(({ draws }) => draws),
    ]);
    for (const name of new Set([...this.variables, ...transient.map(({ name }) => name)]))
      this.slotsByName.set(name, this.slotsByName.size);
    this.slots = new Float64Array(this.slotsByName.size);
    this.row = new Float64Array(this.variables.length + 1);
    this.store = new StateStore(this.row.length);
    this.store.indexOf(this.row.fill(-1));
    this.firstAction.push(0);
    this.firstEdge.push(0);
    this.starts = Array.from(inputs, (input) => this.startFor(input));
    this.meetsUnknown = this.starts.includes(UNKNOWN_STATE);
  }

  /** The number of states that have been met. */
  get size(): number {
    return this.store.size;
  }

  /** The states before this one have their actions. The others are the cut-off. */
  get expanded(): number {
    return this.firstAction.length - 1;
  }

  get canGrow(): boolean {
    const numbers = this.codes.size + this.probabilities.entries.length + this.masses.size;
    const tooMany = this.size >= LIMITS.states || this.size * this.row.length >= LIMITS.cells;
    return (
      this.expanded < this.size && !tooMany && this.targets.length < LIMITS.edges && numbers < LIMITS.numbers
    );
  }

  /** Expands states until `count` are, or none is left, or the space is full. Throws `OutOfTime`, and can then go on. */
  expandTo(count: number, deadline: Deadline): void {
    while (this.expanded < count && this.canGrow) {
      if (this.expanded % 256 === 0 || this.stepWork > 256) deadline.check();
      if (this.expanded !== UNKNOWN_STATE) this.expand(this.expanded);
      this.firstAction.push(this.firstEdge.length - 1);
    }
  }

  hasActions(state: number): boolean {
    return state < this.expanded && this.firstAction.items[state] !== this.firstAction.items[state + 1];
  }

  /** The location of any state but the unknown one. */
  locationOf(state: number): number {
    return this.store.at(state, this.variables.length);
  }

  stops(state: number): boolean {
    return state !== UNKNOWN_STATE && stopsRuns(locationAt(this.graph, this.locationOf(state)));
  }

  /** The values of the variables; a dead one is 0. */
  valuationOf(state: number): Valuation {
    return new Map(this.variables.map((name, slot) => [name, this.codes.decode(this.store.at(state, slot))]));
  }

  private startFor(input: Valuation): number {
    const { graph, variables, row } = this;
    for (const [slot, name] of variables.entries())
      row[slot] = isLive(graph, graph.entry, name) ? this.codes.encode(input.get(name) as Rational) : 0;
    row[variables.length] = graph.entry;
    return row.some(Number.isNaN) ? UNKNOWN_STATE : this.store.indexOf(row);
  }

  private expand(state: number): void {
    for (let slot = 0; slot < this.variables.length; slot++) this.slots[slot] = this.store.at(state, slot);
    this.stepWork = 0;
    for (const transition of this.transitionsAt(this.locationOf(state))) this.choose(transition, 0);
  }

  /** Adds an action for each way to set the locals from position `at` on. */
  private choose(compiled: CompiledTransition, at: number): void {
    if (!passes(compiled.tests[at] as Test[], this.slots)) return;
    const local = compiled.transition.locals[at];
    if (!local) {
      for (const branch of compiled.branches) this.follow(branch);
      this.firstEdge.push(this.targets.length);
      return;
    }
    const { values, complete } = this.valuesOf(local, compiled.transition, at);
    let listed = complete || this.someChoices;
    for (const value of listed ? values : []) {
      const code = this.codes.encode(value);
      if (Number.isNaN(code) || ++this.stepWork > LIMITS.stepWork) {
        listed = false;
        break;
      }
      this.slots[this.slotOf(local.name)] = code;
      this.choose(compiled, at + 1);
    }
    if (listed) return;
    this.addEdge(UNKNOWN_STATE, this.probabilities.indexOf(Rational.ONE));
    this.firstEdge.push(this.targets.length);
  }

  private valuesOf(
    { name, quotient }: Local,
    { guard, locals }: Transition,
    at: number,
  ): ReturnType<typeof choicesWithin> {
    if (quotient) {
      const divisor = this.exact(quotient.divisor);
      const values = divisor.isZero()
        ? []
        : [divide(this.exact(quotient.dividend), divisor, quotient.rounding)];
      return { values, complete: true };
    }
    const constraints = guard.flatMap((fact) => {
      const parts = stageOf(fact, locals) === at + 1 ? constraintOn(name, fact) : undefined;
      const known = (part: Polynomial): Rational =>
        new Evaluator(part, this.slotOf, this.codes).exact(this.slots);
      return parts ? { rest: known(parts[0]), slope: known(parts[1]), relation: fact.relation } : [];
    });
    return choicesWithin(constraints, this.graph.integers.has(name));
  }

  private follow(compiled: CompiledBranch): void {
    const { branch, chance } = compiled;
    if (chance !== undefined && branch.draws.length === 0) this.addEdge(this.successor(compiled), chance);
    else this.draw(compiled, 0, this.exact(branch.probability));
  }

  /** Adds an edge for each way to set the draws from position `at` on, which is reached with `probability`. */
  private draw(compiled: CompiledBranch, at: number, probability: Rational): void {
    if (probability.sign() <= 0) return;
    const draw = compiled.branch.draws[at];
    if (!draw) {
      this.addEdge(this.successor(compiled), this.probabilities.indexOf(probability));
      return;
    }
    const key = `${draw.law.kind} ${draw.node} ${parametersOf(draw.law).map((parameter) => this.exact(parameter))}`;
    const masses =
      this.masses.get(key) ??
      massesOf(mapParameters(draw.law, (parameter) => Polynomial.constant(this.exact(parameter))));
    this.masses.set(key, masses);
    let left = Rational.ONE;
    for (const mass of masses) {
      const code = this.codes.encode(mass.value);
      if (Number.isNaN(code) || ++this.stepWork > LIMITS.stepWork) break;
      this.slots[this.slotOf(draw.name)] = code;
      this.draw(compiled, at + 1, probability.mul(mass.probability));
      left = left.sub(mass.probability);
    }
    if (left.sign() > 0) this.addEdge(UNKNOWN_STATE, this.probabilities.indexOf(probability.mul(left)));
  }

  private successor({ branch, sources }: CompiledBranch): number {
    const { row, slots } = this;
    for (let slot = 0; slot < sources.length; slot++) {
      const source = sources[slot] as CompiledBranch["sources"][number];
      const code = source === "kept" ? (slots[slot] as number) : source === "dead" ? 0 : source.code(slots);
      if (Number.isNaN(code)) return UNKNOWN_STATE;
      row[slot] = code;
    }
    row[sources.length] = branch.target;
    return this.store.indexOf(row);
  }

  private addEdge(target: number, chance: number): void {
    this.meetsUnknown ||= target === UNKNOWN_STATE;
    this.targets.push(target);
    this.chances.push(chance);
  }

  private readonly slotOf = (name: string): number => this.slotsByName.get(name) as number;

  private evaluatorFor(polynomial: Polynomial): Evaluator {
    const evaluator = this.evaluators.get(polynomial) ?? new Evaluator(polynomial, this.slotOf, this.codes);
    this.evaluators.set(polynomial, evaluator);
    return evaluator;
  }

  private exact(polynomial: Polynomial): Rational {
    return polynomial.asConstant() ?? this.evaluatorFor(polynomial).exact(this.slots);
  }

  private transitionsAt(location: number): CompiledTransition[] {
    let transitions = this.compiled.get(location);
    if (!transitions) {
      transitions = locationAt(this.graph, location).outgoing.map((transition) => this.compile(transition));
      this.compiled.set(location, transitions);
    }
    return transitions;
  }

  private compile(transition: Transition): CompiledTransition {
    const { guard, locals } = transition;
    const tests = Array.from({ length: locals.length + 1 }, (_, stage) =>
      guard
        .filter((fact) => stageOf(fact, locals) === stage)
        .map(({ polynomial, relation }) => ({ evaluator: this.evaluatorFor(polynomial), relation })),
    );
    const branches = transition.branches.map((branch) => {
      const constant = branch.probability.asConstant();
      const sources = this.variables.map((name) => {
        const update = branch.updates.get(name);
        return !isLive(this.graph, branch.target, name)
          ? "dead"
          : update
            ? this.evaluatorFor(update)
            : "kept";
      });
      return {
        branch,
        sources,
        chance: constant?.sign() === 1 ? this.probabilities.indexOf(constant) : undefined,
      };
    });
    return { transition, tests, branches };
  }
}

/** How many locals must be set before an atom can be read. */
function stageOf({ polynomial }: Atom, locals: readonly Local[]): number {
  return 1 + locals.findLastIndex(({ name }) => polynomial.variables().includes(name));
}
