# A linear objective under two quartic curves.
# From GLOBALLib (ex4_1_9).

var x >= 0, <= 3;
var y >= 0, <= 4;

minimize f: -x - y;

subject to first_curve:  y <= 2*x^4 - 8*x^3 + 8*x^2 + 2;
subject to second_curve: y <= 4*x^4 - 32*x^3 + 88*x^2 - 96*x + 36;
