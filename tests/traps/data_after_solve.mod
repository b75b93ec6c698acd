# GMPL's order: the data section comes after the solve. With the default, the optimum would be 1.
# Answer: 5
param cap default 1;
var x >= 0, <= cap;
maximize f: x;
solve;
printf: "f is %g\n", f;
data;
param cap := 5;
end;
