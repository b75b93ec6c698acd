# The lightest gearbox of two stages whose ratio is within 0.1% of 11.3.
#
# Teeth are whole, so rounding the continuous optimum does not meet the ratio. The numbers are illustrative.

param ratio := 11.3;
param error := 0.001;

var pinion {1..2} integer, >= 17, <= 40;    # fewer teeth would be undercut
var wheel {1..2} integer, >= 17, <= 150;

# The second stage carries more torque, and has coarser teeth.
minimize mass: pinion[1]^2 + wheel[1]^2 + 2.25 * (pinion[2]^2 + wheel[2]^2);

subject to speed: 1 - error <= wheel[1] * wheel[2] / (pinion[1] * pinion[2]) / ratio <= 1 + error;
