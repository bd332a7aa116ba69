// The order in which methods are tried: cheap before costly, proof and refutation by turns.
import type { Derivation, Proof } from "@surely/certificates";
import { type Graph, hasTicks, locationAt, parametersOf, transitionsOf, UnknownMoment } from "@surely/pcfg";
import { certify, type Search } from "@surely/templates";
import { refute } from "./divergence/refute.js";
import { isRandom } from "./pruning/problem.js";
import { type Means, type Pruning, prune } from "./pruning/prune.js";
import { REFINEMENTS } from "./refinement.js";

export interface Decision {
  readonly derivation: Derivation;
  readonly proof: Proof;
}

export interface Undecided {
  /** The attempt that came furthest, if any finished. */
  readonly best: Pruning | undefined;
  readonly tried: readonly string[];
}

const PLAIN: Means = { degree: 1, speculate: false, safetyProver: "off" };
const SPECULATIVE: Means = { ...PLAIN, speculate: true };

function resistingLoops({ derivation: { graph }, resisting }: Pruning): number {
  const nodes = resisting.flatMap(({ transitions }) =>
    transitions.map(({ source }) => locationAt(graph, source).node),
  );
  return new Set(nodes.filter((node) => graph.program.nodes[node]?.kind === "loop")).size;
}

export function isAffine(graph: Graph): boolean {
  return transitionsOf(graph).every(
    ({ guard, branches }) =>
      guard.every(({ polynomial }) => polynomial.degree() <= 1) &&
      branches.every(
        ({ probability, updates }) =>
          probability.isConstant() && [...updates.values()].every((value) => value.degree() <= 1),
      ),
  );
}

interface Stage {
  readonly name: string;
  readonly seconds: number;
  run(search: Search): Promise<Decision | undefined>;
}

/** Keeps the attempt that leaves the fewest loops, so that later stages build on it. */
class Attempts {
  best: Pruning | undefined;

  constructor(private readonly start: Derivation) {}

  get derivation(): Derivation {
    return this.best?.derivation ?? this.start;
  }

  async prune(
    derivation: Derivation | undefined,
    means: Means,
    search: Search,
  ): Promise<Decision | undefined> {
    if (!derivation) return undefined;
    const pruning = await prune(derivation, means, search);
    if (pruning.resisting.length > 0) {
      if (!this.best || resistingLoops(pruning) < resistingLoops(this.best)) this.best = pruning;
      return undefined;
    }
    const result = await certify(pruning.derivation, { kind: "terminates", rounds: pruning.rounds }, search);
    if (result.status === "certified") return { derivation: pruning.derivation, proof: result.proof };
    search.report(`the proof was not confirmed: ${result.reason}`);
    return undefined;
  }

  async refute(effort: "quick" | "thorough", search: Search): Promise<Decision | undefined> {
    const { derivation } = this;
    const proof = await refute(derivation, this.best?.resisting ?? [], effort, search);
    return proof && { derivation, proof };
  }
}

function stagesFor(attempts: Attempts, safetyProver: boolean, search: Search): Stage[] {
  const { graph } = attempts.derivation;
  const pruning = (name: string, seconds: number, means: Means): Stage => ({
    name,
    seconds,
    run: (own) => attempts.prune(attempts.derivation, means, own),
  });
  const refining = (means: Means): Stage[] =>
    REFINEMENTS.map(({ name, refine }) => ({
      name,
      seconds: 3,
      run: (own) =>
        attempts.prune(
          attempts.best && refine(attempts.derivation, attempts.best.resisting, own.deadline),
          means,
          own,
        ),
    }));
  const degree = search.prover.options.degree ?? 2;
  const polynomial = pruning("polynomial ranking", 4, { ...SPECULATIVE, degree: Math.max(2, degree) });
  const affine = isAffine(graph);
  return [
    pruning("affine ranking", Number.POSITIVE_INFINITY, PLAIN),
    { name: "a search for divergence", seconds: 3, run: (own) => attempts.refute("quick", own) },
    pruning("phases and walks without drift", 3, SPECULATIVE),
    ...(affine ? [] : [polynomial]),
    ...refining(PLAIN),
    ...(safetyProver ? [pruning("the safety prover", 3, { ...PLAIN, safetyProver: "cheap" })] : []),
    { name: "a search for divergence", seconds: 4, run: (own) => attempts.refute("thorough", own) },
    ...refining(SPECULATIVE),
    ...(affine ? [polynomial] : []),
    ...(safetyProver ? [pruning("the safety prover", 8, { ...SPECULATIVE, safetyProver: "spacer" })] : []),
  ];
}

/** Looks for a certified proof of termination or of divergence. */
export async function decide(
  prepared: Derivation,
  safetyProver: boolean,
  search: Search,
): Promise<Decision | Undecided> {
  const attempts = new Attempts(prepared);
  const tried = new Set<string>();
  for (const { name, seconds, run } of stagesFor(attempts, safetyProver, search)) {
    if (search.deadline.expired()) break;
    search.report(`trying ${name}`);
    tried.add(name);
    try {
      const decision = await search.deadline.attempt(seconds, (deadline) => run({ ...search, deadline }));
      if (decision) return decision;
    } catch (error) {
      if (!(error instanceof UnknownMoment)) throw error;
    }
  }
  return { best: attempts.best, tried: [...tried] };
}
