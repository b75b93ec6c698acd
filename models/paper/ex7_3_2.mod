# A stability margin: how far a box of parameters can grow before it holds an unstable system.
# From GLOBALLib (ex7_3_2).

set I := 1..3;
param nominal {I};
param spread {I};

var q {I};
var margin;

minimize least: margin;

subject to unstable: q[1]^4*q[2]^4 - q[1]^4 - q[2]^4*q[3] <= 0;
subject to within_box {i in I, side in {-1, 1}}: side*(q[i] - nominal[i]) <= spread[i]*margin;

data;

param:  nominal  spread :=
  1     1.4      0.25
  2     1.5      0.2
  3     0.8      0.2;
