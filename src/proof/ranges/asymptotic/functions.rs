//! Elementary functions of [series](super::series).
//!
//! **Theorem** (Taylor). If f has n derivatives between c and c + d, then f(c + d) is the sum of f^(k)(c) d^k / k! for
//! k < n, plus f^(n)(x) d^n / n! for some x between them. All else here is an identity.

use super::coefficient::Coefficient;
use super::order::Order;
use super::series::{Algebra, Series};
use crate::interval::{Function, Interval, Rational};

fn half() -> Rational {
    Rational::ONE / Rational::from(2)
}

/// The derivative of order k of the sine.
fn sine_derivative(k: usize, x: &Coefficient) -> Coefficient {
    let value = x.call(if k.is_multiple_of(2) { Function::Sin } else { Function::Cos });
    if k % 4 < 2 { value } else { &value * &(-1).into() }
}

/// The derivative of order k of `x^exponent`.
fn power_derivative(exponent: &Rational, k: usize, x: &Coefficient) -> Coefficient {
    let falling = (0..k).fold(Rational::ONE, |product, j| product * (exponent - Rational::from(j)));
    &Coefficient::from(falling) * &x.power(&(exponent - Rational::from(k)))
}

/// The series as a constant and the terms that fade, if none grows and the constant is thin.
fn constant_and_fading(series: &Series, thin: f64) -> Option<(Coefficient, Series)> {
    match series.0.split_first() {
        Some(((order, constant), fading)) if *order == Order::ONE => {
            constant.is_thin(thin).then(|| (constant.clone(), Series(fading.to_vec())))
        }
        Some(((order, _), _)) if *order > Order::ONE => None,
        _ => Some((0.into(), series.clone())),
    }
}

impl Algebra {
    /// `derivative(k, x)` is that of order k. The function must have `degree` of them between its argument and the
    /// constant term of that.
    fn taylor(
        &mut self,
        argument: &Series,
        degree: usize,
        derivative: impl Fn(usize, &Coefficient) -> Coefficient,
    ) -> Series {
        let range = self.range(argument);
        let Some((centre, offset)) = constant_and_fading(argument, self.thin) else {
            return Series::constant(derivative(0, &range.into()));
        };
        let mut sum = Series::constant(derivative(degree, &range.hull(centre.range()).into()));
        for k in (0..degree).rev() {
            let higher = self.mul(&sum, &offset).scaled(&(Rational::ONE / Rational::from(k + 1)).into());
            sum = self.add_constant(&higher, derivative(k, &centre));
        }
        sum
    }

    /// The series as its thin leading term times a positive series that starts with 1.
    fn factor_out_leader(&mut self, series: &Series) -> Option<(Order, Coefficient, Series)> {
        let ((order, coefficient), tail) = series.0.split_first()?;
        (coefficient.is_thin(self.thin) && !coefficient.range().contains(0.0)).then_some(())?;
        let inverse = coefficient.power(&Rational::NEG_ONE);
        let tail = tail.iter().map(|(own_order, own)| (own_order / order, own * &inverse));
        let rest = self.collect(tail.chain([(Order::ONE, 1.into())]));
        (self.range(&rest).lo() > 0.0).then(|| (order.clone(), coefficient.clone(), rest))
    }

    /// An integer exponent allows a negative base.
    pub fn power(&mut self, base: &Series, exponent: &Rational) -> Series {
        let Some((order, coefficient, rest)) = self.factor_out_leader(base) else {
            let (order, cofactor) = self.collapsed(base);
            return Series::term(order.raised(exponent), Coefficient::from(cofactor).power(exponent));
        };
        let leader = Series::term(order.raised(exponent), coefficient.power(exponent));
        if base.0.len() == 1 {
            return leader;
        }
        let rest = self.taylor(&rest, self.most_terms, |k, x| power_derivative(exponent, k, x));
        self.mul(&leader, &rest)
    }

    pub fn div(&mut self, a: &Series, b: &Series) -> Series {
        let reciprocal = self.power(b, &Rational::NEG_ONE);
        self.mul(a, &reciprocal)
    }

    pub fn is_positive(&mut self, series: &Series) -> bool {
        self.signed_form(series).is_some_and(|(_, cofactor)| cofactor.lo() > 0.0)
    }

    pub fn log(&mut self, argument: &Series) -> Series {
        let (order, mut rest) = match self.factor_out_leader(argument) {
            Some((order, coefficient, rest)) => {
                let of_rest = self.taylor(&rest, self.most_terms, |k, x| match k {
                    0 => x.call(Function::Log),
                    _ => power_derivative(&Rational::NEG_ONE, k - 1, x),
                });
                (order, self.add_constant(&of_rest, coefficient.call(Function::Log)))
            }
            None => {
                let (order, cofactor) = self.collapsed(argument);
                (order, Series::constant(cofactor.log()))
            }
        };
        let log_t = self.range_of(&Order::T).log();
        if !order.log.is_zero() {
            rest = self.add_constant(&rest, Interval::around(&order.log) * log_t.log());
        }
        let log_t = if self.has_logarithm() { Series::term(Order::LOG_T, 1) } else { Series::constant(log_t) };
        let of_order = self.add(&Series::term(Order::T, order.rate), &log_t.scaled(&order.power.into()));
        self.add(&of_order, &rest)
    }

    pub fn exp(&mut self, argument: &Series) -> Series {
        let (mut order, mut growing, mut bounded) = (Order::ONE, Series::default(), Series::default());
        for term in &argument.0 {
            match term {
                (unit, Coefficient::Exact(rate)) if *unit == Order::T => order.rate = rate.clone(),
                (unit, Coefficient::Exact(power)) if *unit == Order::LOG_T => order.power = power.clone(),
                (unit, _) if *unit > Order::ONE => growing.0.push(term.clone()),
                _ => bounded.0.push(term.clone()),
            }
        }
        let of_bounded = self.taylor(&bounded, self.most_terms, |_, x| x.call(Function::Exp));
        let (of_growing, cofactor) = self.exp_of_growing(&growing);
        self.mul(&Series::term(&order * &of_growing, cofactor), &of_bounded)
    }

    /// For an argument C u with u = t or log t, and the end c of C that is nearest to 0, this is
    /// exp(c u) exp((C - c) u).
    fn exp_of_growing(&mut self, argument: &Series) -> (Order, Interval) {
        let units = [Some(Order::T), self.has_logarithm().then_some(Order::LOG_T)];
        for unit in units.into_iter().flatten() {
            let factor = self.cofactor(argument, &unit);
            let nearest = factor.clamp(0.0);
            if let Ok(exact) = Rational::try_from(nearest)
                && nearest != 0.0
            {
                let order =
                    if unit == Order::T { Order { rate: exact, ..Order::ONE } } else { Order::T.raised(&exact) };
                return (order, ((factor - nearest) * self.range_of(&unit)).exp());
            }
        }
        (Order::ONE, self.range(argument).exp())
    }

    /// For an operation that commutes with a positive factor.
    pub fn homogeneous(&mut self, a: &Series, b: &Series, operation: fn(Interval, Interval) -> Interval) -> Series {
        let order = a.leading_order().max(b.leading_order());
        Series::term(order.clone(), operation(self.cofactor(a, order), self.cofactor(b, order)))
    }

    pub fn max(&mut self, a: &Series, b: &Series) -> Series {
        let difference = self.add(a, &b.negated());
        match self.range(&difference) {
            difference if difference.lo() >= 0.0 => a.clone(),
            difference if difference.hi() <= 0.0 => b.clone(),
            _ => self.homogeneous(a, b, Interval::max),
        }
    }

    /// `(exp(u) + sign exp(-u)) / 2`.
    fn hyperbolic(&mut self, u: &Series, sign: i64) -> Series {
        let (rising, falling) = (self.exp(u), self.exp(&u.negated()));
        self.add(&rising, &falling.scaled(&sign.into())).scaled(&half().into())
    }

    /// `log(u + sqrt(u^2 + shift))`.
    fn area(&mut self, u: &Series, shift: i64) -> Series {
        let square = self.power(u, &2.into());
        let radicand = self.add_constant(&square, shift);
        let root = self.power(&radicand, &half());
        let sum = self.add(u, &root);
        self.log(&sum)
    }

    /// The Taylor form of degree 1.
    fn mean_value(&mut self, function: Function, u: &Series, slope: fn(Interval) -> Interval) -> Series {
        self.taylor(u, 1, |k, x| if k == 0 { x.call(function) } else { slope(x.range()).into() })
    }

    pub fn call(&mut self, function: Function, u: &Series) -> Series {
        let (range, degree) = (self.range(u), self.most_terms);
        let grows = *u.leading_order() > Order::ONE;
        match function {
            Function::Sqrt => self.power(u, &half()),
            Function::Exp => self.exp(u),
            Function::Log => self.log(u),
            Function::Log10 => self.log(u).scaled(&Interval::point(10.0).log().recip().into()),
            Function::XLogX if self.is_positive(u) => {
                let log = self.log(u);
                self.mul(u, &log)
            }
            Function::Sin => self.taylor(u, degree, sine_derivative),
            Function::Cos => self.taylor(u, degree, |k, x| sine_derivative(k + 1, x)),
            Function::Tan => {
                let (sin, cos) = (self.call(Function::Sin, u), self.call(Function::Cos, u));
                self.div(&sin, &cos)
            }
            Function::Sinh => self.hyperbolic(u, -1),
            Function::Cosh => self.hyperbolic(u, 1),
            Function::Tanh => {
                let (sinh, cosh) = (self.hyperbolic(u, -1), self.hyperbolic(u, 1));
                self.div(&sinh, &cosh)
            }
            Function::Asinh | Function::Atan if range.lo() < 0.0 && range.hi() <= 0.0 => {
                self.odd_call(function, &u.negated()).negated()
            }
            Function::Asinh | Function::Atan => self.odd_call(function, u),
            Function::Acosh => self.area(u, -1),
            Function::Atanh => {
                let (above, below) = (self.add_constant(u, 1), self.add_constant(&u.negated(), 1));
                let (above, below) = (self.log(&above), self.log(&below));
                self.add(&above, &below.negated()).scaled(&half().into())
            }
            Function::Asin if self.has_centre_and_range_inside_unit(u) => {
                self.mean_value(function, u, |x| (Interval::one() - x.sqr()).sqrt().recip())
            }
            Function::Erf => self.mean_value(function, u, |x| (-x.sqr()).exp() * 2.0 / Interval::PI.sqrt()),
            Function::Abs if range.lo() >= 0.0 => u.clone(),
            Function::Abs if range.hi() <= 0.0 => u.negated(),
            Function::Abs => self.homogeneous(u, u, |cofactor, _| cofactor.abs()),
            Function::Floor if grows => self.add_constant(u, Interval::new(-1.0, 0.0)),
            Function::Ceil if grows => self.add_constant(u, Interval::new(0.0, 1.0)),
            Function::Step if self.is_positive(&u.negated()) => Series::default(),
            Function::XLogX | Function::Asin | Function::Acos | Function::Floor | Function::Ceil | Function::Step => {
                Series::constant(function.enclose(range))
            }
        }
    }

    fn has_centre_and_range_inside_unit(&mut self, u: &Series) -> bool {
        constant_and_fading(u, self.thin).is_some_and(|(centre, _)| centre.range().hull(self.range(u)).mag() < 1.0)
    }

    /// `asinh` or `atan`, by identities that suit a positive argument.
    fn odd_call(&mut self, function: Function, u: &Series) -> Series {
        let slope = |x: Interval| (x.sqr() + 1.0).recip();
        if function == Function::Asinh {
            self.area(u, 1)
        } else if *u.leading_order() > Order::ONE && self.is_positive(u) {
            let reciprocal = self.power(u, &Rational::NEG_ONE);
            let complement = self.mean_value(Function::Atan, &reciprocal, slope);
            self.add_constant(&complement.negated(), Interval::PI * 0.5)
        } else {
            self.mean_value(Function::Atan, u, slope)
        }
    }
}
