# The steady states of two stirred reactors in series, as the zeros of the largest residual.
# From GLOBALLib (ex14_1_8).

param a := 0.0476666666666666;
param b := 0.0649999999999999;

var x >= 0, <= 1;
var y >= 0, <= 1;
var residual;

minimize largest: residual;

subject to first_above:  (a - b*x)*exp(10*x/(1 + 0.01*x)) - x <= residual;
subject to first_below:  (a - b*x)*exp(10*x/(1 + 0.01*x)) - x >= -residual;
subject to second_above: (0.143 - 0.13*x - 0.195*y)*exp(10*y/(1 + 0.01*y)) + x - 3*y <= residual;
subject to second_below: (0.143 - 0.13*x - 0.195*y)*exp(10*y/(1 + 0.01*y)) + x - 3*y >= -residual;
