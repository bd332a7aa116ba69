/** Limits on effort. They count steps and sizes, so that answers are the same on every machine. */

/** Symbolic paths to expand, and those that arrive for which numbers are sought. */
export const PATHS = 150;
export const ARRIVALS = 40;

/** The cycles through one location that are tried, and their length. */
export const CYCLES = 10;
export const CYCLE_LENGTH = 3;

/** The degree of a closed form in the number of rounds, and the size of any symbolic value. */
export const CLOSED_FORM_DEGREE = 4;
export const VALUE_TERMS = 40;
export const VALUE_DEGREE = 6;

/** The powers of ten to try for numbers of rounds that occur in non-linear constraints. */
export const MAGNITUDES = [3, 6, 9, 12, 18] as const;

/** The cases of a location's facts that a rank is sought over separately. */
export const FACT_CASES = 8;

/** The sizes of the inputs from which all runs are followed, and the draws among which the large one is picked. */
export const SMALL_INPUT = 2;
export const LARGE_INPUT = 1e12;
export const LARGE_DRAWS = 32;
