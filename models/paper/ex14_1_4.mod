# Two equations with a sine and an exponential, solved by making the largest residual small.
# From GLOBALLib (ex14_1_4).

# Close to 1/(4 pi), 2e, e/pi and (1 - a) e.
param a := 0.0795774703703634;
param b := 5.4365636;
param c := 0.865255957591193;
param d := 2.5019678106022;

var x >= 0.25, <= 1;
var y >= 1.5, <= 6.28;
var residual;

minimize largest: residual;

subject to sine_above:        (sin(x*y) - x)/2 - a*y <= residual;
subject to exponential_above: 0.920422529629637*exp(2*x) - b*x + c*y - d <= residual;
subject to sine_below:        (sin(x*y) - x)/2 - a*y >= -residual;
subject to exponential_below: 0.920422529629637*exp(2*x) - b*x + c*y - d >= -residual;
