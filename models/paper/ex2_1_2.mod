# A concave quadratic over two linear constraints.
# From GLOBALLib (ex2_1_2).

set I := 1..5;
param gain {I};
param weight {I};

var x {I} >= 0, <= 1;
var y >= 0;

minimize f: -sum {i in I} (x[i]^2/2 + gain[i]*x[i]) - 10*y;

subject to load: sum {i in I} weight[i]*x[i] <= 6.5;
subject to shared: 10*(x[1] + x[3]) + y <= 20;

data;

param:  gain  weight :=
  1     10.5  6
  2      7.5  3
  3      3.5  3
  4      2.5  2
  5      1.5  1;
