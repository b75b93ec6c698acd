# A nonconvex quadratic, with three quadratic responses that must each stay in a range.
# From GLOBALLib (ex3_1_2).

var x1 >= 78, <= 102;
var x2 >= 33, <= 45;
var x3 >= 27, <= 45;
var x4 >= 27, <= 45;
var x5 >= 27, <= 45;

var u = 85.334407 + 0.0056858*x2*x5 + 0.0006262*x1*x4 - 0.0022053*x3*x5;
var v = 80.51249 + 0.0071317*x2*x5 + 0.0029955*x1*x2 + 0.0021813*x3^2;
var w = 9.300961 + 0.0047026*x3*x5 + 0.0012547*x1*x3 + 0.0019085*x3*x4;

minimize f: 5.3578547*x3^2 + 0.8356891*x1*x5 + 37.293239*x1 - 40792.141;

subject to u_most:  u <= 92;
subject to u_least: u >= 0;
subject to v_most:  v <= 110;
subject to v_least: v >= 90;
subject to w_most:  w <= 24.9;
subject to w_least: w >= 20;
