# No point is feasible, which takes exact multipliers to show, since the variables are free.
var x;
var y;
var z;
subject to a: 0.1*x - 0.3*y >= 1;
subject to b: 0.3*y - 0.7*z >= 1;
subject to c: 0.7*z - 0.1*x >= 1;
