/** Pivots without progress, beyond a share for each row, before Bland's rule takes over to prevent cycling. */
export const STALLED_PIVOTS = 50;

/** The work, in the tableau's units, after which the exact simplex hands a problem to HiGHS. */
export const EXACT_WORK = 1_500_000;

/** Passes of geometric scaling before a problem goes to a floating-point solver. */
export const SCALING_ROUNDS = 3;

/** The feasibility tolerance that HiGHS is given. */
export const FLOAT_TOLERANCE = 1e-9;

/** The relative distance within which a floating-point value counts as being at its bound. */
export const TIGHT_TOLERANCE = 1e-7;

/** Rounds of iterative refinement before the exact simplex takes over. */
export const REFINEMENTS = 4;

/** Bounds and costs of a magnified problem are cut off here; so far from the errors, they do not matter. */
export const LARGEST_MAGNIFIED = 1e7;

/** The size to which refinement magnifies the largest error. */
export const MAGNIFIED_ERROR = 1e-3;

/** HiGHS can cycle on ill-conditioned problems. It gets this many pivots for each row and column. */
export const FLOAT_PIVOTS_PER_LINE = 15;

/** The work that an impatient caller allows the exact simplex, to mend what floats got wrong. */
export const REPAIR_WORK = 8_000_000;
