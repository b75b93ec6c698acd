# When to set up a machine, and how much to make each time, for forty weeks of known demand.
#
# The gate has a lazy "big M". With an integrality tolerance of 1e-4, a week's demand would pass without a setup.

param weeks := 40;
param demand {t in 1..weeks} := 20 + (31 * t^2) mod 70;

var setup {1..weeks} binary;
var make {1..weeks} >= 0;
var stock {0..weeks} >= 0;

minimize cost: sum {t in 1..weeks} (150 * setup[t] + 1.1 * stock[t]);

subject to start: stock[0] = 0;
subject to balance {t in 1..weeks}: stock[t-1] + make[t] = demand[t] + stock[t];
subject to gate {t in 1..weeks}: make[t] <= 1e6 * setup[t];
