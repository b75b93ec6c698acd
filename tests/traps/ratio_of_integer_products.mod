# Four integers approximate a ratio. The relaxation gives 0 on most boxes, and the factor 1e6 turns a near-integer into a false gain.
# Answer: 1.64342847398...

var teeth {1..4} integer, >= 12, <= 60;
var over >= 0;
var under >= 0;
minimize miss: over + under;
subject to ratio: 1e6 * teeth[1] * teeth[2] / (teeth[3] * teeth[4]) = 144279.32477276 + over - under;
