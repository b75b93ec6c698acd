# A linear objective over a polytope with a reverse convex constraint.
# From GLOBALLib (ex3_1_4).

var x >= 0, <= 2;
var y >= 0;
var z >= 0, <= 3;

minimize f: y - 2*x - z;

subject to outside: 4*x^2 + 2*y^2 + 2*z^2 - 4*x*y + 4*x*z - 2*y*z - 20*x + 9*y - 13*z + 24 >= 0;
subject to total: x + y + z <= 4;
subject to slope: 3*y + z <= 6;
