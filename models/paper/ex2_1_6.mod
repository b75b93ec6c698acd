# A separable concave quadratic over a polytope in the unit cube.
# From GLOBALLib (ex2_1_6).

set ROWS := 1..5;
set COLUMNS := 1..10;
param A {ROWS, COLUMNS};
param b {ROWS};
param c {COLUMNS};

var x {COLUMNS} >= 0, <= 1;

minimize f: sum {j in COLUMNS} (c[j]*x[j] - 50*x[j]^2);

subject to row {i in ROWS}: sum {j in COLUMNS} A[i, j]*x[j] <= b[i];

data;

param A:   1   2   3   4   5   6   7   8   9  10 :=
  1       -2  -6  -1   0  -3  -3  -2  -6  -2  -2
  2        6  -5   8  -3   0   1   3   8   9  -3
  3       -5   6   5   3   8  -8   9   2   0  -9
  4        9   5   0  -9   1  -8   3  -9  -9  -3
  5       -8   7  -4  -5  -9   1  -7  -1   3  -2;

param b := 1 -4, 2 22, 3 -6, 4 -23, 5 -12;
param c := 1 48, 2 42, 3 48, 4 45, 5 44, 6 41, 7 47, 8 42, 9 45, 10 46;
