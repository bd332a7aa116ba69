/** With more variables than this, invariants speak only of those that steer runs. */
export const OBSERVED_VARIABLES = 48;

/** The share of the time that searching may take. The rest is kept for certifying what was found. */
export const SEARCH_SHARE = 0.85;

/** For one means of deciding an assertion: the most seconds, and the share of the time left. */
export const STAGE_SECONDS = 10;
export const STAGE_SHARE = 0.25;

/** Seconds for finding which facts a proof needs, so as to show no others. */
export const EXPLANATION_SECONDS = 1;
