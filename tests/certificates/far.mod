# Needs orders of growth and bounds that leak, since no variable has two bounds. The maximum is 1/e - 1/10.
var t >= 0;
var u;
var v;
maximize f: t*exp(-t) - 0.1*u - 0.3*v;
subject to a: u + 3*v >= 1;
subject to b: u - v <= 5;
subject to c: v - 2*u <= 7;
