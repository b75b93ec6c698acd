set I; param p {I} default 1; var x {I} >= 0, <= 1;
printf: "start\n"; display: sum {i in I} x[i] <= 3;
maximize f: sum {i in I} p[i] * x[i];
solve;
param tag {I} symbolic;
printf {i in I}: "%-4.2s %g\n", tag[i], x[i];
data;
param: I: p tag := include 2 'Zürich' b 4 'Köln';
end;
