# The stationary points of Himmelblau's function, as the zeros of the largest residual.
# From GLOBALLib (ex14_1_1).

var x >= -5, <= 5;
var y >= -5, <= 5;
var residual;

minimize largest: residual;

subject to first_above:  4*x^3 + 4*x*y + 2*y^2 - 42*x - 14 <= residual;
subject to first_below:  4*x^3 + 4*x*y + 2*y^2 - 42*x - 14 >= -residual;
subject to second_above: 4*y^3 + 4*x*y + 2*x^2 - 26*y - 22 <= residual;
subject to second_below: 4*y^3 + 4*x*y + 2*x^2 - 26*y - 22 >= -residual;
