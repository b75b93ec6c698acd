# Each kind of node, an integer, a domain and constants that are no fractions. Presolve eliminates u.
param pi := 4 * atan(1);
var x >= -3, <= 3;
var y >= 0.1, <= pi;
var w >= -2, <= 2;
var n integer >= -2, <= 4;
var z;
var u;
maximize gain: sin(7*x) * cos(5*w) + sin(3*x*w) - y * log(y) / 3 - (n - sqrt(2))^2 / y - abs(z) / 9
    + (if x <= w then 0.1 else 0) - max(x, w)^3 / 50 + y^(w/4) / 5 + u / 100;
subject to defined: u = 1 - y;
subject to link: z = x + 2*w - exp(-1);
subject to disk: x^2 + w^2 + floor(y) <= 2 * pi;
