use fastrand::Rng;

use super::{Effort, Prover};
use crate::kernel::Stop;
use crate::proof::FeasiblePoint;
use crate::testing::random::exact::{Rational, nearest};
use crate::testing::{holds, interpreted, planted_minimizers, program};

fn prove(text: &str, near: &[f64]) -> Option<FeasiblePoint> {
    Prover::new(&interpreted(program(text).unwrap()), &Stop::default()).prove(near, Effort::Thorough)
}

#[test]
fn no_proof_beats_a_planted_optimum() {
    let (mut random, mut proofs) = (Rng::with_seed(1), 0);
    for planted in planted_minimizers(0..2500) {
        let mut prover = Prover::new(&interpreted(planted.program), &Stop::default());
        for noise in [0.0, 1e-14, 1e-8, 1e-3] {
            let near: Vec<f64> = planted.point.iter().map(|x| nearest(x) + noise * (random.f64() - 0.5)).collect();
            for proof in [prover.check(&near), prover.prove(&near, Effort::Thorough)].iter().flatten() {
                assert!(proof.upper() >= planted.optimum.lo(), "{:?} for\n{}", proof.variables(), planted.text);
                proofs += 1;
            }
        }
    }
    assert!(proofs > 4000, "{proofs} proofs");
}

#[test]
fn a_tiny_residual_is_no_proof() {
    for constraint in
        ["x^2 + 1e-30 = 0", "x^2 + 1e-30 <= 0", "exp(x - 50) = 0", "x/x = 1 + x^2", "floor(x) + x = -1e-30"]
    {
        assert!(prove(&format!("var x; minimize f: x; s.t. c: {constraint};"), &[0.0]).is_none(), "{constraint}");
    }
    let apart = "var x; minimize f: x; s.t. a: x^2 = 2; s.t. b: x^4 = 4.00000000000000000001;";
    assert!(prove(apart, &[2.0_f64.sqrt()]).is_none());
}

#[test]
fn an_equation_is_proven_on_a_thin_box_around_its_solution() {
    let side = prove("var x; minimize f: x; s.t. c: x^3 = 0.001;", &[0.1]).unwrap().variables()[0];
    assert!(holds(side, &(Rational::ONE / Rational::from(10))) && side.width() < 1e-12, "{side:?}");
}

#[test]
fn points_are_proven_against_the_inner_bounds() {
    // The binary64 number 0.3 is below three tenths.
    for text in ["var x >= 0.3; minimize f: x;", "var x; minimize f: x; s.t. c: x >= 0.3;"] {
        assert!(prove(text, &[0.3]).unwrap().upper() > 0.3, "{text}");
    }
    assert!(prove("var x >= 0.3, <= 0.29999999999999999999 + 1e-21*exp(1); minimize f: x;", &[0.3]).is_none());
}
