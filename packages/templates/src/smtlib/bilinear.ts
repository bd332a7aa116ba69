import { Polynomial, Rational, type Valuation } from "@surely/algebra";
import { BILINEAR_ROUNDS, CANDIDATES_PER_ROUND, STARTS_PER_ROUND } from "../settings.js";
import { Alternation, type Multipliers } from "./alternation.js";
import { type Clause, isAffineInUnknowns } from "./clauses.js";
import { ExampleSearch } from "./examples.js";
import { completeValues, type Job } from "./linear.js";

/** Multipliers of 0 and 1, which is what most inductive proofs have: all 1, then all 0, then mixtures. */
function startingPoint(clauses: readonly Clause[], index: number): Multipliers {
  let state = index;
  const coin = (): boolean => {
    state = (state * 48271 + 11) % 2147483647;
    return (state >> 8) % 2 === 1;
  };
  return clauses.map(({ premises }) =>
    premises.map(() => (index === 0 || (index > 1 && coin()) ? Polynomial.ONE : Polynomial.ZERO)),
  );
}

/** Values of the pivotal unknowns from alternations that start at the points of one round. */
async function* alternations(
  job: Job,
  clauses: readonly Clause[],
  pivotal: ReadonlySet<string>,
  round: number,
): AsyncGenerator<Valuation> {
  if (!clauses.every((clause) => isAffineInUnknowns(clause, job.problem))) return;
  const margin = Polynomial.constant(Rational.of(1, 10).pow(round % 3));
  const alternation = new Alternation(job, clauses, pivotal, margin);
  for (let start = 0; start < STARTS_PER_ROUND; start++) {
    yield* alternation.from(
      startingPoint(clauses, start === 0 && round < 3 ? 0 : round * STARTS_PER_ROUND + start),
    );
  }
}

/** Candidate values of all unknowns, for a problem that is not linear in them. None is sure to be right. */
export async function* bilinearCandidates(
  job: Job,
  clauses: readonly Clause[],
  pivotal: ReadonlySet<string>,
): AsyncGenerator<Valuation> {
  const examples = new ExampleSearch(job, pivotal);
  const seen = new Set<string>();
  async function* completions(values: Valuation): AsyncGenerator<Valuation> {
    const given = new Map([...values].filter(([name]) => pivotal.has(name)));
    const key = [...given.values()].join();
    if (seen.has(key)) return;
    seen.add(key);
    const complete = await completeValues(job, given);
    if (complete && !examples.learn(complete)) yield complete;
  }
  for (let round = 0; round < BILINEAR_ROUNDS; round++) {
    for await (const values of alternations(job, clauses, pivotal, round)) yield* completions(values);
    for (let step = 0; step < CANDIDATES_PER_ROUND; step++) {
      const values = examples.next();
      if (!values) break;
      const survived = !examples.learn(values);
      if (survived) yield values;
      yield* completions(values);
      if (survived) break;
    }
  }
}
