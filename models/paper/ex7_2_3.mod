# The least area of three heat exchangers in series, as a signomial program.
# From GLOBALLib (ex7_2_3).

var area {k in 1..3} >= if k = 1 then 100 else 1000, <= 10000;
# The temperatures of the stream between the exchangers, and of the heating fluids as they leave.
var t {1..2} >= 10, <= 1000;
var u {1..3} >= 10, <= 1000;

minimize total: sum {k in 1..3} area[k];

subject to transfer1: (833.33252*t[1] - 83333.333)/(area[1]*u[1]) + 100/u[1] <= 1;
subject to transfer2: 1250*(t[2] - t[1])/(area[2]*u[2]) + t[1]/u[2] <= 1;
subject to transfer3: 2500*(500 - t[2])/(area[3]*u[3]) + t[2]/u[3] <= 1;
subject to balance1: (u[1] + t[1])/400 <= 1;
subject to balance2: (u[2] + t[2] - t[1])/400 <= 1;
subject to balance3: (u[3] - t[2])/100 <= 1;
