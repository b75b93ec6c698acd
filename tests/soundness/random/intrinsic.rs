//! The functions that a reader has beyond those of all languages, each with its meaning in common operations.

use super::exact::{Rational, power};
use super::expression::{Expr, Node, Operator, number};

pub struct Intrinsic {
    /// Its forms, with `#0`, `#1` for the arguments. Where a language has none, the meaning is written out.
    pub ampl: &'static str,
    pub gams: &'static str,
    /// A blank stands for the end of a line.
    pub nl: &'static str,
    meaning: fn(&[Expr]) -> Expr,
    /// Arguments, in halves, at which it has a value and an edge, a kink or a jump.
    pub edges: &'static [&'static [i32]],
}

impl Intrinsic {
    pub fn of(&'static self, arguments: Vec<Expr>) -> Expr {
        let meaning = (self.meaning)(&arguments);
        Node::Intrinsic(self, arguments, meaning).into()
    }
}

fn fraction(top: i32, bottom: i32) -> Expr {
    number(Rational::from(top) / Rational::from(bottom))
}

fn negated(x: &Expr) -> Expr {
    number(0) - x
}

fn truncated(x: &Expr) -> Expr {
    x.choose(false, x.call("floor"), x.call("ceil"))
}

fn rounded(x: &Expr) -> Expr {
    x.choose(false, (x + fraction(1, 2)).call("floor"), (x - fraction(1, 2)).call("ceil"))
}

/// 1 where `x` is not 0.
fn truth(x: &Expr) -> Expr {
    x.call("abs").choose(true, number(1), number(0))
}

fn positive_part(x: &Expr) -> Expr {
    x.binary(Operator::Max, &number(0))
}

fn signed_power(x: &Expr) -> Expr {
    let part = |x: &Expr| positive_part(x).binary(Operator::Pow, &fraction(3, 2));
    part(x) - part(&negated(x))
}

/// The root has a value at 0, and none below.
fn entropy(x: &Expr) -> Expr {
    x.choose(true, negated(&(x * x.call("log"))), x.call("sqrt"))
}

fn angle(y: &Expr, x: &Expr) -> Expr {
    let pi = number(4) * number(1).call("atan");
    let (half_turn, slope) = (y.choose(false, pi.clone(), negated(&pi)), (y / x).call("atan"));
    x.choose(true, slope.clone(), x.choose(false, truth(y) * &half_turn / number(2), slope + half_turn))
}

fn distance(x: &[Expr]) -> Expr {
    (x[0].powi(2) + x[1].powi(2)).call("sqrt")
}

fn cross_entropy(x: &[Expr]) -> Expr {
    let shift = number(power(10, -20));
    &x[0] * ((&x[0] + &shift) / (&x[1] + &shift)).call("log")
}

fn normal_distribution(x: &Expr) -> Expr {
    (number(1) + (x / number(2).call("sqrt")).call("erf")) / number(2)
}

const ZERO: &[&[i32]] = &[&[0]];
const HALVES: &[&[i32]] = &[&[-3], &[-2], &[-1], &[0], &[1], &[2]];
const PAIRS: &[&[i32]] = &[&[0, 0], &[0, 2], &[2, 0], &[0, -2], &[-2, 0], &[3, 3]];
const MULTIPLES: &[&[i32]] = &[&[0, 3], &[6, 3], &[-6, 3], &[6, -2], &[-5, 2]];

const fn intrinsic(
    [ampl, gams, nl]: [&'static str; 3],
    edges: &'static [&'static [i32]],
    meaning: fn(&[Expr]) -> Expr,
) -> Intrinsic {
    Intrinsic { ampl, gams, nl, meaning, edges }
}

pub static INTRINSICS: [Intrinsic; 32] = [
    intrinsic(["", "entropy(#0)", ""], ZERO, |x| entropy(&x[0])),
    intrinsic(["", "centropy(#0, #1)", ""], &[&[0, 0], &[0, 2], &[2, 0]], cross_entropy),
    intrinsic(["", "logit(#0)", ""], &[&[1]], |x| (&x[0] / (number(1) - &x[0])).call("log")),
    intrinsic(["", "log2(#0)", ""], &[&[1], &[2]], |x| x[0].call("log") / number(2).call("log")),
    intrinsic(["", "sigmoid(#0)", "o79 #0"], ZERO, |x| number(1) / (number(1) + negated(&x[0]).call("exp"))),
    intrinsic(["", "errorf(#0)", ""], ZERO, |x| normal_distribution(&x[0])),
    intrinsic(["", "sqr(#0)", ""], ZERO, |x| x[0].powi(2)),
    intrinsic(["", "poly(#0, 1, -2, 3)", ""], ZERO, |x| number(1) - number(2) * &x[0] + number(3) * x[0].powi(2)),
    intrinsic(["", "signPower(#0, 1.5)", "o80 #0n1.5 "], ZERO, |x| signed_power(&x[0])),
    intrinsic(["", "vcPower(#0, 0.3)", ""], ZERO, |x| x[0].binary(Operator::Pow, &fraction(3, 10))),
    intrinsic(["", "rPower(#0, #1)", ""], &[&[0, 1], &[0, 4], &[3, 0]], |x| x[0].binary(Operator::Pow, &x[1])),
    intrinsic(["", "cvPower(0, #0)", ""], &[&[1], &[2]], |x| number(0).binary(Operator::Pow, &x[0])),
    intrinsic(["", "eDist(#0, #1)", ""], PAIRS, distance),
    intrinsic(["", "ncpF(#0, #1)", ""], PAIRS, |x| distance(x) - &x[0] - &x[1]),
    intrinsic(["atan2(#0, #1)", "arctan2(#0, #1)", "o48 #0#1"], PAIRS, |x| angle(&x[0], &x[1])),
    intrinsic(["(#0 less #1)", "", "o6 #0#1"], PAIRS, |x| positive_part(&(&x[0] - &x[1]))),
    intrinsic(["", "sign(#0)", ""], ZERO, |x| x[0].choose(false, truth(&x[0]), number(-1))),
    intrinsic(["trunc(#0)", "trunc(#0)", "o58 #0n0 "], HALVES, |x| truncated(&x[0])),
    intrinsic(["", "frac(#0)", ""], HALVES, |x| &x[0] - truncated(&x[0])),
    intrinsic(["round(#0)", "round(#0)", ""], HALVES, |x| rounded(&x[0])),
    intrinsic(["round(#0, -1)", "round(#0, -1)", ""], &[&[10], &[-10]], |x| {
        rounded(&(&x[0] / number(10))) * number(10)
    }),
    intrinsic(["(#0 mod #1)", "mod(#0, #1)", "o4 #0#1"], MULTIPLES, |x| &x[0] - &x[1] * truncated(&(&x[0] / &x[1]))),
    intrinsic(["(#0 div #1)", "", "o55 #0#1"], MULTIPLES, |x| truncated(&(&x[0] / &x[1]))),
    intrinsic(["", "div(#0, #1)", ""], MULTIPLES, |x| &x[0] / &x[1]),
    // The slopes -1 and 2, with a corner at 1.
    intrinsic(["", "", "o64 2 n-1 n1 n2 #0"], &[&[2], &[0]], |x| {
        number(3) * positive_part(&(&x[0] - number(1))) - &x[0]
    }),
    intrinsic(["(if not #0 then 1)", "bool_not(#0)", "o34 #0"], ZERO, |x| number(1) - truth(&x[0])),
    intrinsic(["(if #0 and #1 then 1)", "bool_and(#0, #1)", "o21 #0#1"], PAIRS, |x| truth(&x[0]) * truth(&x[1])),
    intrinsic(["(if #0 or #1 then 1)", "bool_or(#0, #1)", "o20 #0#1"], PAIRS, |x| truth(&distance(x))),
    intrinsic(["", "bool_xor(#0, #1)", ""], PAIRS, |x| (truth(&x[0]) - truth(&x[1])).powi(2)),
    intrinsic(["", "bool_imp(#0, #1)", ""], PAIRS, |x| {
        (truth(&x[1]) - truth(&x[0])).choose(false, number(1), number(0))
    }),
    intrinsic(["(if #0 = #1 then 1)", "rel_eq(#0, #1)", "o24 #0#1"], PAIRS, |x| number(1) - truth(&(&x[0] - &x[1]))),
    intrinsic(["(if #0 < #1 then 1)", "rel_lt(#0, #1)", "o22 #0#1"], PAIRS, |x| {
        (&x[1] - &x[0]).choose(true, number(1), number(0))
    }),
];
