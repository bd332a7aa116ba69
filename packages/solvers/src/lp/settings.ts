/** Pivots without progress, beyond a share for each row, before Bland's rule takes over to prevent cycling. */
export const STALLED_PIVOTS = 50;
