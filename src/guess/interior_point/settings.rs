//! The settings of the interior-point method. Functions are scaled to a steepness of 1 at the start.

// Starts and scales.

/// The first weight of the barrier, from an arbitrary point and from one near a solution.
pub const COLD_BARRIER: f64 = 0.02;
pub const WARM_BARRIER: f64 = 1e-6;
/// A start is pushed off its limits by this share of the barrier, and at least by the next, relative to their size.
pub const PUSH_SHARE: f64 = 0.1;
pub const LEAST_PUSH: f64 = 1e-6;
/// A flatter function is scaled as if it were this steep.
pub const LEAST_STEEPNESS: f64 = 1e-3;
/// A scaled row with a narrower range is taken for an equation.
pub const THIN_ROW: f64 = 1e-10;
/// A variable with a smaller relative width is fixed.
pub const THIN_VARIABLE: f64 = 1e-11;

// Restarts.

pub const MOST_RESTARTS: usize = 2;
/// A run whose scaled objective ends below this was too coarse.
pub const WELL_SCALED: f64 = 1e-4;
/// A restart may raise the violation up to the first of these, and is not tried above the second.
pub const HARMLESS_VIOLATION: f64 = 1e-7;
pub const HOPELESS_VIOLATION: f64 = 1e-2;

// The barrier.

/// A run ends after so many iterations, or the next number for each variable if that is more.
pub const MOST_ITERATIONS: usize = 150;
pub const ITERATIONS_FOR_A_VARIABLE: usize = 3;
/// The work of all runs from one start.
pub const MOST_WORK: u64 = 2_000_000_000;
/// The range of the last weight of the barrier.
pub const LEAST_BARRIER: f64 = 1e-15;
pub const MOST_LAST_BARRIER: f64 = 1e-9;
/// The barrier falls by this factor or to this power, whichever is more, but only just below its last weight.
pub const BARRIER_FACTOR: f64 = 0.1;
pub const BARRIER_POWER: f64 = 1.4;
pub const JUST_BELOW: f64 = 0.99;
/// A point is centred once the decrease and the violation are within these multiples of the barrier.
pub const CENTRED_DECREASE: f64 = 5.0;
pub const CENTRED_VIOLATION: f64 = 10.0;
/// Both are sums, and may be larger in proportion where there are more unknowns than this.
pub const FEW_UNKNOWNS: f64 = 100.0;
/// No smaller violation is asked for.
pub const FEASIBLE: f64 = 1e-10;
/// A run ends after more failed line searches than this, more short steps in a row, or with a larger variable.
pub const MOST_FAILURES: usize = 4;
pub const MOST_SHORT_STEPS: usize = 8;
pub const SHORT_STEP: f64 = 1e-3;
pub const DIVERGED: f64 = 1e150;

// The Newton step.

/// Rows may miss their linearization by the change of their multiplier times a share of the barrier, or at least times
/// the second number. Folding divides by that, so it needs more.
pub const FOLDED_REGULARIZATION: (f64, f64) = (1e-4, 1e-10);
pub const PIVOTED_REGULARIZATION: (f64, f64) = (1e-8, 1e-14);
/// Systems of up to the first number of variables are folded, and those beyond the second are not.
pub const ALWAYS_FOLDED: usize = 50;
pub const MOST_FOLDED: usize = 1000;
/// The work of a factorization with pivoting, for each row and for each entry.
pub const PIVOTING_WORK: (usize, usize) = (400, 60);
/// Steps of iterative refinement after it.
pub const REFINEMENTS: usize = 2;
/// What the diagonal always gets: a share of itself, and an amount for a variable of size 1.
pub const RELATIVE_RIDGE: f64 = 1e-15;
pub const ABSOLUTE_RIDGE: f64 = 1e-18;
/// Damping also rises while a step is more than this many times the size of its variable.
pub const WILD_STEP: f64 = 1e3;
/// Damping starts at the first of these, is dropped below the second, and is given up at the third.
pub const FIRST_DAMPING: f64 = 1e-6;
pub const LEAST_DAMPING: f64 = 1e-12;
pub const MOST_DAMPING: f64 = 1e20;
/// It falls by the first factor in each iteration. It rises by the second while the matrix is indefinite, and by the
/// third after a failed line search.
pub const DAMPING_FALL: f64 = 10.0;
pub const DAMPING_RISE: f64 = 8.0;
pub const DAMPING_AFTER_FAILURE: f64 = 100.0;

// The filter line search.

/// The range of the share of the way to a limit that a step may take, and that share for the multipliers.
pub const TO_BOUNDARY: (f64, f64) = (0.99, 0.9999);
pub const DUAL_TO_BOUNDARY: f64 = 0.995;
/// A limit's multiplier stays within this factor of the one on the central path.
pub const DUAL_SPREAD: f64 = 1e9;
/// The share of the violation by which a point has to beat an entry of the filter.
pub const FILTER_MARGIN: f64 = 1e-5;
/// Below this violation a step may be judged by its merit alone, which has to fall by this share of the prediction.
pub const NEARLY_FEASIBLE: f64 = 1e-4;
pub const ARMIJO: f64 = 1e-4;
/// The relative rounding error of the merit.
pub const MERIT_NOISE: f64 = 1e-14;
/// A step may multiply the violation by this, or take it to 1.
pub const MOST_VIOLATION_GROWTH: f64 = 10.0;
pub const MOST_TRIALS: usize = 25;
/// The first few trials halve the step, and the others cut it to this share.
pub const HALVINGS: usize = 4;
pub const FAST_BACKTRACK: f64 = 0.2;
/// From the first of these trials on, a step is noted to fall back on. At the second it is taken.
pub const FIRST_FALLBACK_TRIAL: usize = 2;
pub const LAST_TRIAL_WITH_FALLBACK: usize = 12;
/// With a smaller violation a failed line search stays where it is.
pub const LEAST_VIOLATION_TO_FALL_BACK: f64 = 1e-8;

// Remedies for a bad start: estimated multipliers, second-order corrections, and restoration.

pub const MOST_WITHOUT_REMEDIES: usize = 50;
pub const ESTIMATING_DAMPING: f64 = 1.0;
/// Above this damping, the multipliers are estimated anew.
pub const STIFLING_DAMPING: f64 = 1e5;
pub const MOST_CORRECTIONS: usize = 4;
pub const MOST_RESTORATIONS: usize = 4;
/// Restoration cuts the violation to this share, and the last one to the next number.
pub const RESTORED_SHARE: f64 = 1e-4;
pub const RESTORED: f64 = 1e-7;
/// It gives up unless so many steps cut the squared miss to the next share.
pub const RESTORATION_PATIENCE: usize = 20;
pub const RESTORATION_PROGRESS: f64 = 0.7;
pub const RESTORATION_DAMPING: f64 = 1e-2;
/// The weights of the barrier sum to at most this share of the squared miss.
pub const RESTORATION_BARRIER: f64 = 0.01;
/// Multipliers start again at no more than this.
pub const LARGEST_NEW_DUAL: f64 = 1e3;
