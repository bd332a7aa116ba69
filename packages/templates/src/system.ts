import {
  type Atom,
  type Deadline,
  Monomial,
  Polynomial,
  type Rational,
  type Relation,
} from "@surely/algebra";
import type { Product } from "@surely/certificates";
import type { Bounds } from "@surely/solvers";
import { type Cone, coneOf } from "./encode/cone.js";
import { Encoding, type Point } from "./encode/encoding.js";
import { confined, type Entailment, entailmentOf } from "./encode/entailment.js";
import { type Level, ladder, type MethodOptions, type Rung } from "./encode/ladder.js";
import { optimise } from "./encode/optimise.js";
import type { Premises } from "./encode/premises.js";
import { Memory } from "./memory.js";
import { Prover } from "./prover.js";
import { MULTIPLIERS } from "./settings.js";
import { Template } from "./template.js";

/** `infeasible` means that no method that was tried has a solution; for an affine system, that none exists. */
export type Solution =
  | { readonly status: "solved"; value(template: Template): Polynomial }
  | { readonly status: "infeasible" }
  | { readonly status: "unknown" };

interface Requirement {
  readonly premises: readonly Atom[];
  readonly goal: Template;
  readonly relation: Relation;
}

/** A requirement on its way up the ladder, with the last cone that was small enough. */
interface Task {
  readonly goal: Template;
  readonly premises: Premises;
  readonly entailment: Entailment;
  readonly tried: Set<string>;
  cone?: Cone;
}

/** What to start with when a level is too large: the premises on the goal's variables alone, or else no products. */
function smallerCone(entailment: Entailment, level: Level): Cone {
  return (
    coneOf(confined(entailment, entailment.goal.variables()), level, MULTIPLIERS) ??
    (coneOf(entailment, { ...level, method: "farkas" }, MULTIPLIERS) as Cone)
  );
}

/** Gives each task its cone for this rung. False if none has changed. */
function climb(tasks: readonly Task[], rung: Rung, deadline: Deadline): boolean {
  let changed = tasks.length === 0;
  for (const task of tasks) {
    const level = rung(task.entailment);
    const key = `${level.method} ${level.degree}`;
    if (task.tried.has(key)) continue;
    deadline.check();
    task.tried.add(key);
    const cone = coneOf(task.entailment, level, MULTIPLIERS);
    changed ||= cone !== undefined || !task.cone;
    task.cone = cone ?? task.cone ?? smallerCone(task.entailment, level);
  }
  return changed;
}

/** Unknowns, and entailments that they must make true. */
export class TemplateSystem {
  private readonly unknowns: Bounds[] = [];
  private readonly requirements: Requirement[] = [];
  private objective = Template.of(Polynomial.ZERO);

  constructor(private readonly prover: Prover = new Prover()) {}

  /** A new unknown number, as a constant template. */
  unknown(
    bounds: { readonly lower?: Rational | undefined; readonly upper?: Rational | undefined } = {},
  ): Template {
    return new Template(Polynomial.ZERO, new Map([[this.unknowns.push(bounds) - 1, Polynomial.ONE]]));
  }

  /** Any polynomial in `variables` of at most the given degree. */
  polynomial(variables: readonly string[], degree: number): Template {
    return this.combination(
      Monomial.upToDegree(variables, degree).map((monomial) => Polynomial.term(monomial)),
    );
  }

  /** Any linear combination of `basis`. */
  combination(basis: readonly Polynomial[]): Template {
    const parts = basis
      .filter((part) => !part.isZero())
      .map((part) => [this.unknowns.push({}) - 1, part] as const);
    return new Template(Polynomial.ZERO, new Map(parts));
  }

  /** Demands that, for all real values of the variables, the premises imply `goal relation 0`. */
  require(premises: readonly Atom[], goal: Template, relation: Relation = ">="): void {
    this.requirements.push({ premises, goal, relation });
  }

  /** Sets the objective, a template without variables. If it is unbounded, some solution is returned. */
  minimise(objective: Template): void {
    if (objective.degree() > 0) throw new RangeError("an objective must not depend on variables");
    this.objective = objective;
  }

  maximise(objective: Template): void {
    this.minimise(objective.neg());
  }

  /** Finds exact values by the first method that has any. May be called again after changes. Throws `OutOfTime`. */
  async solve(options: MethodOptions & { readonly deadline: Deadline }): Promise<Solution> {
    const { deadline } = options;
    const { method = options.method, degree = options.degree } = this.prover.options;
    deadline.check();
    const tasks = this.tasks(deadline);
    const aim = {
      objective: [...this.objective.parts].map(([unknown, part]) => [unknown, part.constantTerm()] as const),
      small: [...this.unknowns.keys()],
    };
    let status: "infeasible" | "unknown" = "infeasible";
    for (const rung of ladder({ method, degree })) {
      if (!climb(tasks, rung, deadline)) continue;
      const encoding = new Encoding(this.unknowns);
      const readers = tasks.map(({ entailment, cone }) => encoding.add(entailment, cone as Cone));
      const result = await optimise(encoding, aim, deadline);
      if (result.status === "solved") return this.solution(tasks, readers, result);
      if (result.status === "unknown") status = "unknown";
    }
    return { status };
  }

  private tasks(deadline: Deadline): Task[] {
    const memory = Memory.of(this.prover);
    return this.requirements.flatMap(({ premises: atoms, goal, relation }) => {
      const premises = memory.premises(atoms, deadline);
      return premises
        ? [{ goal, premises, entailment: entailmentOf(premises, goal, relation), tried: new Set<string>() }]
        : [];
    });
  }

  private solution(
    tasks: readonly Task[],
    readers: readonly ((point: Point) => Product[])[],
    point: Point,
  ): Solution {
    const values = point.scalars.slice(0, this.unknowns.length);
    const { lemmas } = Memory.of(this.prover);
    for (const [index, { goal, premises, entailment }] of tasks.entries()) {
      const read = readers[index];
      if (!read || entailment.degree <= 1) continue;
      const polynomial = goal.instantiate(values);
      const products = read(point);
      const { relation } = entailment;
      if (relation !== "==")
        lemmas.add({ polynomial, relation, products: () => premises.lift(products, polynomial) });
      else {
        // An equality is two lemmas, since the products of an implied equality cannot simply be negated.
        const opposite = read({ scalars: point.scalars.map((value) => value.neg()), blocks: [] });
        lemmas.add({ polynomial, relation: ">=", products: () => premises.lift(products, polynomial) });
        lemmas.add({
          polynomial: polynomial.neg(),
          relation: ">=",
          products: () => premises.lift(opposite, polynomial.neg()),
        });
      }
    }
    return { status: "solved", value: (template) => template.instantiate(values) };
  }
}
