use astro_float::{BigFloat, Consts, RoundingMode};
use fastrand::Rng;
use num_traits::Zero;

use super::elementary::{HALF_PI, LN_2};
use super::{Fraction, Function, Interval, fraction};

const BITS: usize = 320;
const NEAREST: RoundingMode = RoundingMode::ToEven;

fn number(random: &mut Rng) -> f64 {
    const SPECIAL: [f64; 12] =
        [0.0, 0.0, 1.0, 1.0, 0.5, 5e-324, 1e-290, f64::MAX, 7e-9, 40.0, 709.782_712_893_384, 745.2];
    let size = match random.usize(..10) {
        0..2 => SPECIAL[random.usize(..SPECIAL.len())],
        2 => f64::from_bits(random.u64(..f64::INFINITY.to_bits())),
        3 => f64::from(random.u8(..12)) * std::f64::consts::FRAC_PI_2,
        4 => f64::from(random.u8(..12)),
        5 | 6 => 10.0_f64.powf(40.0 * random.f64() - 20.0),
        _ => 3.0 * random.f64(),
    };
    let size = [size, size, size, size.next_down(), size.next_up().min(f64::MAX)][random.usize(..5)];
    if random.bool() { size } else { -size }
}

/// An interval and a member, which is often an end.
fn interval(random: &mut Rng) -> (Interval, f64) {
    let member = number(random);
    let mut end = |sign: f64| match random.usize(..6) {
        0 | 1 => member,
        2 => sign * f64::INFINITY,
        3 => member + sign * number(random).abs(),
        _ => member + sign * 7.0 * random.f64().powi(4),
    };
    (Interval { lo: end(-1.0), hi: end(1.0) }, member)
}

fn exactly(value: f64) -> Fraction {
    Fraction::from_float(value).unwrap()
}

fn holds(x: Interval, value: &Fraction) -> bool {
    let is_valid = x.lo <= x.hi && x.lo < f64::INFINITY && x.hi > f64::NEG_INFINITY;
    is_valid && (x.lo.is_infinite() || exactly(x.lo) <= *value) && (x.hi.is_infinite() || exactly(x.hi) >= *value)
}

/// The library reads a subnormal number wrongly, so a small one is scaled first.
fn big(value: f64) -> BigFloat {
    let scale = if value.abs() < 1e-300 { 2_f64.powi(200) } else { 1.0 };
    BigFloat::from_f64(value * scale, BITS).div(&BigFloat::from_f64(scale, BITS), BITS, NEAREST)
}

fn holds_big(x: Interval, value: &BigFloat) -> bool {
    big(x.lo) <= *value && *value <= big(x.hi)
}

fn is_within_ulps(x: Interval, ulps: usize) -> bool {
    (0..ulps).fold(x.lo, |end, _| end.next_up()) >= x.hi
}

/// By its alternating series, whose terms stay below 2^60 here.
fn big_erf(x: &BigFloat, constants: &mut Consts) -> BigFloat {
    let (mut power, mut sum, square) = (x.clone(), x.clone(), x.mul(x, BITS, NEAREST));
    for k in 1..300 {
        power = power.mul(&square, BITS, NEAREST).div(&big(-f64::from(k)), BITS, NEAREST);
        sum = sum.add(&power.div(&big(f64::from(2 * k + 1)), BITS, NEAREST), BITS, NEAREST);
    }
    sum.mul(&big(2.0), BITS, NEAREST).div(&constants.pi(BITS, NEAREST).sqrt(BITS, NEAREST), BITS, NEAREST)
}

/// `None` where the oracle is slow or out of its range.
fn oracle(function: Function, at: f64, constants: &mut Consts) -> Option<BigFloat> {
    let x = big(at);
    Some(match function {
        Function::Exp | Function::Sinh | Function::Cosh | Function::Tanh if at.abs() > 1e4 => return None,
        Function::Sqrt => x.sqrt(BITS, NEAREST),
        Function::Exp => x.exp(BITS, NEAREST, constants),
        Function::Log => x.ln(BITS, NEAREST, constants),
        Function::Log10 => x.ln(BITS, NEAREST, constants).div(&constants.ln_10(BITS, NEAREST), BITS, NEAREST),
        Function::Sin => x.sin(BITS, NEAREST, constants),
        Function::Cos => x.cos(BITS, NEAREST, constants),
        Function::Tan => x.tan(BITS, NEAREST, constants),
        Function::Asin => x.asin(BITS, NEAREST, constants),
        Function::Acos => x.acos(BITS, NEAREST, constants),
        Function::Atan => x.atan(BITS, NEAREST, constants),
        Function::Sinh => x.sinh(BITS, NEAREST, constants),
        Function::Cosh => x.cosh(BITS, NEAREST, constants),
        Function::Tanh => x.tanh(BITS, NEAREST, constants),
        Function::Asinh => x.asinh(BITS, NEAREST, constants),
        Function::Acosh => x.acosh(BITS, NEAREST, constants),
        Function::Atanh => x.atanh(BITS, NEAREST, constants),
        Function::Erf if at.abs() < 6.5 => big_erf(&x, constants),
        Function::XLogX if at > 0.0 => x.mul(&x.ln(BITS, NEAREST, constants), BITS, NEAREST),
        _ => return None,
    })
}

#[test]
fn basic_operations_are_the_tightest_at_points_and_hold_on_intervals() {
    let mut random = Rng::with_seed(1);
    for _ in 0..4000 {
        let ((x, a), (y, b)) = (interval(&mut random), interval(&mut random));
        let (p, q, first, second) = (Interval::point(a), Interval::point(b), exactly(a), exactly(b));
        let mut cases =
            vec![(x + y, p + q, &first + &second), (x - y, p - q, &first - &second), (x * y, p * q, &first * &second)];
        cases.extend((b != 0.0).then(|| (x / y, p / q, &first / &second)));
        for (on_intervals, at_points, exact) in cases {
            assert!(holds(on_intervals, &exact) && holds(at_points, &exact), "{x:?} {y:?} {a:e} {b:e}");
            // Two-sum overflows on its way to a sum near the largest number.
            assert!(at_points == fraction::enclose(&exact) || a.abs().max(b.abs()) > 1e308, "{a:e} {b:e}");
        }
        let degree = random.i32(-5..6);
        if let Some(power) = fraction::power(&first, degree) {
            assert!(holds(x.power(degree), &power), "{x:?} {a:e} {degree}");
        }
        if let Some(root) = p.sqrt() {
            assert!(exactly(root.lo).pow(2) <= first && first <= exactly(root.hi).pow(2) && is_within_ulps(root, 1));
        }
    }
}

#[test]
fn the_constants_are_enclosed() {
    let mut constants = Consts::new().unwrap();
    let half_pi = constants.pi(BITS, NEAREST).div(&big(2.0), BITS, NEAREST);
    for (wide, exact) in [(LN_2, constants.ln_2(BITS, NEAREST)), (HALF_PI, half_pi)] {
        assert!(holds_big(wide.tail, &exact.sub(&big(wide.head), BITS, NEAREST)));
    }
    let least = big(-1.0).exp(BITS, NEAREST, &mut constants).neg();
    assert!(holds_big(Function::XLogX.enclose(Interval { lo: 0.3, hi: 0.4 }), &least));
}

/// `DENSE_POINTS` sets the number of points for each function.
#[test]
fn functions_hold_their_values_and_are_tight() {
    let points = std::env::var("DENSE_POINTS").map_or(250, |count| count.parse().unwrap());
    let (mut random, mut constants) = (Rng::with_seed(2), Consts::new().unwrap());
    for (name, function) in Function::NAMES {
        for _ in 0..points {
            let (x, at) = interval(&mut random);
            let is_defined = function.is_defined_on(Interval::point(at));
            let Some(exact) = is_defined.then(|| oracle(function, at, &mut constants)).flatten() else { continue };
            let (value, image) = (function.on(Interval::point(at)).unwrap(), function.on(x).unwrap());
            assert!(holds_big(value, &exact) && holds_big(image, &exact), "{name} {at:e} {x:?} {value:?} {image:?}");
            // Large angles lose digits, and x log x is a product.
            let is_angle = matches!(function, Function::Sin | Function::Cos | Function::Tan);
            let ulps = if function == Function::XLogX || (is_angle && at.abs() > 1.0) { 12 } else { 2 };
            assert!(is_within_ulps(value, ulps) || (is_angle && at.abs() > 1e9), "{name} {at:e} {value:?}");
        }
    }
}

#[test]
fn real_powers_hold_their_values_and_are_tight() {
    let (mut random, mut constants) = (Rng::with_seed(3), Consts::new().unwrap());
    for _ in 0..1500 {
        let ((x, a), (y, b)) = (interval(&mut random), interval(&mut random));
        if a <= 0.0 || (b * a.ln()).abs() > 1e4 {
            continue;
        }
        let log = big(a).ln(BITS, NEAREST, &mut constants);
        let exact = log.mul(&big(b), BITS, NEAREST).exp(BITS, NEAREST, &mut constants);
        let value = Interval::point(a).pow(Interval::point(b)).unwrap();
        assert!(holds_big(value, &exact) && holds_big(x.pow(y).unwrap(), &exact), "{a:e} {b:e} {x:?} {y:?}");
        assert!(is_within_ulps(value, 2), "{a:e} {b:e} {value:?}");
    }
}

#[test]
fn no_preimage_loses_a_member() {
    let mut random = Rng::with_seed(4);
    for _ in 0..1500 {
        let ((x, a), (y, b)) = (interval(&mut random), interval(&mut random));
        let (at, more) =
            (Interval::point(a), if random.bool() { Interval::ZERO } else { (y - b).hull(Interval::ZERO) });
        let keeps = |kept: Option<Interval>| kept.is_some_and(|kept| kept.contains(a));
        for (name, function) in Function::NAMES.into_iter().filter(|known| known.1.is_defined_on(at)) {
            assert!(keeps(function.preimage(x, function.enclose(at) + more)), "{name} {a:e} {x:?} {more:?}");
        }
        let degree = random.u32(1..13);
        assert!(
            keeps(x.factor_of(at * b, y)) && keeps(x.root_of(at.natural_power(degree) + more, degree)),
            "{x:?} {a:e}"
        );
        assert!(a <= 0.0 || keeps(x.base_of(at.pow(Interval::point(b)).unwrap(), y)), "{x:?} {a:e} {y:?} {b:e}");
    }
}

#[test]
fn slopes_and_bends_agree_with_divided_differences() {
    let mut random = Rng::with_seed(5);
    for _ in 0..1500 {
        let (middle, step) = (8.0 * random.f64() - 4.0, 3.0 * random.f64().powi(5) + 1e-5);
        let points = [middle - step, middle, middle + step];
        let x = Interval { lo: points[0], hi: points[2] };
        for (name, function) in Function::NAMES.into_iter().filter(|known| known.1.is_defined_on(x)) {
            let [a, b, c] = points.map(|at| (Interval::point(at), function.enclose(Interval::point(at))));
            let (left, right) = ((b.1 - a.1) / (b.0 - a.0), (c.1 - b.1) / (c.0 - b.0));
            assert!(function.slope(x, function.enclose(x)).meet(left).is_some(), "{name} {x:?}");
            assert!(function.bend(x).meet((right - left) / (c.0 - a.0) * 2.0).is_some(), "{name} {x:?}");
        }
    }
}

#[test]
fn fractions_are_read_strictly_and_stay_short() {
    assert_eq!(fraction::parse("-6/4"), Some(exactly(-1.5)));
    for text in ["", "-", "1/0", "1/-2", "+1", "1.5", "1e3", "1/2/3", "1_0", &"9".repeat(10_000)] {
        assert_eq!(fraction::parse(text), None, "{text}");
    }
    let tenth = fraction::whole(10).recip();
    assert_eq!(fraction::real_power(&tenth.pow(2), &exactly(-0.5)), Some(fraction::whole(10)));
    assert_eq!((fraction::log10(&tenth), fraction::log10(&exactly(0.1))), (Some(fraction::whole(-1)), None));
    assert_eq!([fraction::power(&tenth, 1 << 20), fraction::power(&Fraction::zero(), -1)], [None, None]);
}
