import { byGrowingSteps } from "./envelopes.js";
import { byEmptyCounters, byGuards, byValues } from "./regions.js";
import type { Shape } from "./solve-stage.js";
import type { Tactic } from "./sweep.js";

const AFFINE: Shape = { degree: 1, products: 0 };
const PIECEWISE: Shape = { degree: 1, products: 1 };
const QUADRATIC: Shape = { degree: 2, products: 0 };
const PRODUCTS: Shape = { degree: 1, products: 2 };
const QUADRATIC_BY_SQUARES: Shape = { ...QUADRATIC, squares: true };

export const QUICK: readonly Tactic[] = [{ name: "an affine potential", shapes: [AFFINE, PIECEWISE] }];

/** All that is known to work, the cheapest and most promising first. */
export const FULL: readonly Tactic[] = [
  ...QUICK,
  { name: "regions for a walk with growing steps", refine: byGrowingSteps, shapes: [AFFINE] },
  {
    name: "regions for empty counters",
    refine: byEmptyCounters,
    shapes: [{ degree: 0, products: 0 }, AFFINE],
  },
  { name: "a quadratic potential", shapes: [QUADRATIC, PRODUCTS] },
  { name: "regions for its guards", refine: byGuards, shapes: [PIECEWISE] },
  { name: "a quadratic potential and sums of squares", shapes: [QUADRATIC_BY_SQUARES] },
  { name: "regions for its values", refine: byValues, shapes: [PIECEWISE] },
  {
    name: "a cubic potential",
    shapes: [
      { degree: 3, products: 0 },
      { degree: 3, products: 0, squares: true },
      { degree: 1, products: 3 },
    ],
  },
  {
    name: "a quartic potential",
    shapes: [
      { degree: 4, products: 0, squares: true },
      { degree: 1, products: 4 },
    ],
  },
];

/** Richer templates, each of which may give a smaller bound than the first that `FULL` finds. */
export const RICHER: readonly Tactic[] = [
  { name: "a piecewise affine potential", shapes: [PIECEWISE] },
  { name: "regions for its values", refine: byValues, shapes: [PIECEWISE] },
  { name: "regions for its guards", refine: byGuards, shapes: [PIECEWISE] },
  { name: "a quadratic potential", shapes: [{ degree: 2, products: 2 }] },
];
