# Which plants to build, and how much each should make.
#
# A plant has a fixed cost and a smallest useful size. Its running cost grows more slowly than its output, so the
# model is not convex even with the switches relaxed. The numbers are illustrative.

set PLANTS;
param fixed_cost {PLANTS};
param unit_cost {PLANTS};
param smallest {PLANTS};
param largest {PLANTS};
param demand := 130;

var build {PLANTS} binary;
var output {PLANTS} >= 0;

minimize cost: sum {p in PLANTS} (fixed_cost[p] * build[p] + unit_cost[p] * output[p]^0.8);

subject to at_least {p in PLANTS}: output[p] >= smallest[p] * build[p];
subject to at_most {p in PLANTS}: output[p] <= largest[p] * build[p];
subject to supply: sum {p in PLANTS} output[p] >= demand;

data;
param: PLANTS: fixed_cost  unit_cost  smallest  largest :=
  north          40          3.0        20        80
  east           25          4.2        10        60
  south          60          2.1        30        90
  west           15          5.0         5        45;
