# Uses every construct that a certificate has to state. The best integer is n = 2.
var x >= 0.5, <= 3;
var y >= -2, <= 2;
var w;
var n integer >= 0, <= 3;
var cost = 2^x/4 + abs(y - 1/3) + max(x, y) - min(x, 1);
minimize f: cost + n^2 - 3.4*n + (if y > 0 then log(y + 1) else -y) + w^2 + x*log(x) + 0*sqrt(x) + (-1)^n/100;
subject to circle: x^2 + y^2 = 2;
subject to link: w = x*y - 0.1;
subject to turn: atan2(y, x) <= 4*atan(1)/3;
subject to band: 0.1 <= sin(x)/x + floor(n/2) <= 2.5;
subject to ratio: y/x + x^1.5 >= y - 1;
