# An objective that is concave in one variable and linear in five, over a polyhedron.
# From GLOBALLib (ex2_1_4).

set ROWS := 1..5;
set COLUMNS := 1..6;
param A {ROWS, COLUMNS};
param b {ROWS};
param most {COLUMNS} default Infinity;

var x {j in COLUMNS} >= 0, <= most[j];

minimize f: 6.5*x[1] - x[1]^2/2 - x[2] - 2*x[3] - 3*x[4] - 2*x[5] - x[6];

subject to row {i in ROWS}: sum {j in COLUMNS} A[i, j]*x[j] <= b[i];

data;

param A:   1     2     3    4   5   6 :=
  1        1     2     8    1   3   5
  2       -8    -4    -2    2   4  -1
  3        2     0.5   0.2 -3  -1  -4
  4        0.2   2     0.1 -4   2   2
  5       -0.1  -0.5   2    5  -5   3;

param b := 1 16, 2 -1, 3 24, 4 12, 5 3;
param most := 1 1, 4 1, 5 1, 6 2;
