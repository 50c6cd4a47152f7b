// The rows of the upmix's table of cells. ../../../stages/upmix/cells.ts lists them again, and says what a cell is.

/** Four rows each: left power, right power, and the real and imaginary cross-power. This frame's, then the average. */
export const COVARIANCE: usize = 0;
export const AVERAGE: usize = 4;
/** Four rows: the filters that come of the analysis. */
export const GAINS: usize = 8;
/** The rows from here on are the separator's alone. */
export const SEPARATOR: usize = 12;
