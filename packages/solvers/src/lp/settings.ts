/** Pivots without progress, beyond a share for each row, before Bland's rule takes over to prevent cycling. */
export const STALLED_PIVOTS = 50;

/** The work, in the tableau's units, after which the exact simplex hands a problem to HiGHS. */
export const EXACT_WORK = 2_000_000;

/** Passes of geometric scaling before a problem goes to a floating-point solver. */
export const SCALING_ROUNDS = 3;

/** The feasibility tolerance that HiGHS is given. */
export const FLOAT_TOLERANCE = 1e-9;

/** The relative distance within which a floating-point value counts as being at its bound. */
export const TIGHT_TOLERANCE = 1e-7;
