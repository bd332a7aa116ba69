import { Polynomial } from "@surely/algebra";
import type { Span, Variable } from "@surely/pcfg";
import type { Expression, Label, NumberType, Statement } from "../syntax/tree.js";
import { Nesting } from "../syntax/walk.js";
import { Expansion } from "./expansion.js";
import { type Edge, Graph, type Step } from "./graph.js";

/** The temporary that the graph's last nodes set. */
interface Result {
  readonly name: string;
  readonly setters: readonly number[];
  /** Whether the value depends on the type of the variable that gets it. */
  readonly typed: boolean;
}

/** The state that the lowering of statements, conditions and values shares. */
export class Lowering {
  readonly graph: Graph;
  readonly expansion: Expansion = new Expansion();
  readonly nesting: Nesting = new Nesting();
  /** Quotients that every path to here has computed, by their operands, which have not changed since. */
  readonly quotients: Map<string, Polynomial> = new Map();
  /** The choices of the current statement that are made already. */
  readonly chosen: Map<Expression, Polynomial> = new Map();
  /** The number of a label's node once it is placed, and until then the edges that wait for it. */
  readonly labels: Map<Label, number | Edge[]> = new Map();
  readonly exit: Label = { isLoop: false };
  lastResult: Result | undefined;

  constructor(
    variables: readonly Variable[],
    /** Lowers a statement that stands inside an expression. */
    readonly run: (statement: Statement) => void,
  ) {
    this.graph = new Graph(variables);
  }

  /** Adds a node that sets a new temporary, and gives that temporary. */
  define(type: NumberType, setter: (variable: string) => Step, span: Span): Polynomial {
    const name = this.graph.temporary(type);
    const step = setter(name);
    this.lastResult = { name, setters: [this.graph.step(step, span)], typed: step.kind === "choose" };
    return Polynomial.variable(name);
  }

  /** Joins paths, each with its own value, and gives the temporary that holds the value afterwards. */
  merge(paths: readonly { edges: Edge[]; value: Polynomial }[], span: Span): Polynomial {
    const { graph } = this;
    const name = graph.temporary(paths.every(({ value }) => graph.isIntegral(value)) ? "int" : "real");
    const ends: Edge[] = [];
    const setters = paths.map(({ edges, value }) => {
      graph.open = edges;
      const setter = graph.step({ kind: "assign", updates: new Map([[name, value]]) }, span);
      ends.push(...graph.detach());
      return setter;
    });
    this.resume(ends);
    this.lastResult = { name, setters, typed: false };
    return Polynomial.variable(name);
  }

  /** Marks the start or end of a statement, past which no intermediate value is reused. */
  forget(): void {
    if (this.quotients.size > 0) this.quotients.clear();
    if (this.chosen.size > 0) this.chosen.clear();
    this.lastResult = undefined;
  }

  /** Goes on from other edges, on whose paths the known quotients may not have been computed. */
  resume(edges: Edge[]): void {
    this.graph.open = edges;
    this.quotients.clear();
  }
}
