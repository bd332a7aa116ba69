import type { Entailment } from "./entailment.js";

/** The theorem that turns an entailment into constraints. The first two need an LP, the others an SDP. */
export type Method = "farkas" | "handelman" | "putinar" | "schmudgen";

export interface MethodOptions {
  readonly method?: Method | undefined;
  /** The highest degree of a product in a witness. */
  readonly degree?: number | undefined;
}

/** One way to encode an entailment. */
export interface Level {
  readonly method: Method;
  readonly degree: number;
}

/** Chooses a level for each entailment of a system. */
export type Rung = (entailment: Entailment) => Level;

const AUTOMATIC: readonly (readonly [Method, extraDegree: number])[] = [
  ["handelman", 0],
  ["putinar", 0],
  ["schmudgen", 0],
  ["handelman", 1],
  ["putinar", 2],
  ["schmudgen", 2],
];

const FARKAS: Level = { method: "farkas", degree: 1 };

function rung(method: Method, extraDegree: number, fixedDegree: number | undefined): Rung {
  return ({ degree }) => {
    // Farkas' lemma is complete for affine entailments.
    if (degree <= 1) return FARKAS;
    return { method, degree: fixedDegree ?? degree + extraDegree };
  };
}

/** The encodings to try, cheapest first. */
export function ladder({ method, degree }: MethodOptions): Rung[] {
  const steps = method ? [0, 1, 2].map((extra) => [method, extra] as const) : AUTOMATIC;
  const rungs = steps.map(([chosen, extra]) => rung(chosen, extra, degree));
  if (method) return rungs;
  const products = rung("handelman", 0, degree);
  return [(entailment) => (entailment.goalDegree <= 1 ? FARKAS : products(entailment)), ...rungs];
}
