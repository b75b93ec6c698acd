# A concave quadratic in three independent pairs of variables, over a nonconvex set.
# From GLOBALLib (ex3_1_3).

var x1 >= 0;
var x2 >= 0;
var x3 >= 1, <= 5;
var x4 >= 0, <= 6;
var x5 >= 1, <= 5;
var x6 >= 0, <= 10;

minimize f: -(25*(x1 - 2)^2 + (x2 - 2)^2 + (x3 - 1)^2 + (x4 - 4)^2 + (x5 - 1)^2 + (x6 - 4)^2);

subject to second_pair: x4 >= 4 - (x3 - 3)^2;
subject to third_pair:  x6 >= 4 - (x5 - 3)^2;
subject to right:       x1 <= 2 + 3*x2;
subject to left:        x2 <= 2 + x1;
subject to total_most:  x1 + x2 <= 6;
subject to total_least: x1 + x2 >= 2;
