# The design of a reactor, as a signomial program.
# From GLOBALLib (ex7_2_4).

var x {1..8} >= 0.1, <= 10;

minimize cost: 10 + sum {k in 1..2} (0.4*x[k]^0.67/x[k + 6]^0.67 - x[k]);

subject to first_stage:  0.0588*x[5]*x[7] + x[1]/10 <= 1;
subject to second_stage: 0.0588*x[6]*x[8] + (x[1] + x[2])/10 <= 1;
subject to first_rate:   (4*x[3] + 2/x[3]^0.71)/x[5] + 0.0588*x[7]/x[3]^1.3 <= 1;
# GLOBALLib multiplies by x[4]^1.3 here, unlike in the constraint above.
subject to second_rate:  (4*x[4] + 2/x[4]^0.71)/x[6] + 0.0588*x[8]*x[4]^1.3 <= 1;
