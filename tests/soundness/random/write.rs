//! Writes a model as `.mod`, `.gms` and `.nl` text, without rounding any number.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::exact::{Rational, exactly, nearest, power};
use super::expression::{Expr, FUNCTIONS, Node, Operator, number};
use super::{Model, Relation};

/// How a model is written. Both ways mean the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Plain,
    /// Exponents are computed or fixed variables, bounds hang on conditions, and variables are fixed by commands.
    Roundabout,
}

fn literal(value: &Rational) -> String {
    let places = (0..30).find(|&places| (power(10, places).numerator() % value.denominator()).is_zero());
    match places {
        Some(0) if *value >= Rational::ZERO => value.to_string(),
        Some(0) => format!("({value})"),
        Some(places) => format!("({}e-{places})", value * power(10, places)),
        None => format!("({}/{})", value.numerator(), value.denominator()),
    }
}

fn exponent_text(exponent: i32, is_gams: bool, spelling: Spelling) -> String {
    match (spelling, exponent.rem_euclid(3), is_gams) {
        (Spelling::Plain, ..) => exponent.to_string(),
        (_, 0, _) => format!("floor({exponent} + sqrt(2)/2)"),
        (_, 1, _) => format!("({exponent}/3)*3"),
        (_, _, true) => format!("ifThen(eps and sqrt(2) < 1.5, {exponent}, 0.5)"),
        (_, _, false) => format!("if sqrt(2) < 1.5 then {exponent} else 0.5"),
    }
}

/// An exponent of integer variables would allow any base. A real power is written with one that is a quotient.
fn second_operand(operator: Operator, operand: &Expr) -> Expr {
    let could_be_integer = operator == Operator::Pow && !matches!(*operand.0, Node::Number(..));
    if could_be_integer { operand / number(1) } else { operand.clone() }
}

/// The form with the arguments in the place of `#0`, `#1` and so on.
fn filled(form: &str, arguments: impl Iterator<Item = String>) -> String {
    arguments.enumerate().fold(form.to_owned(), |text, (index, argument)| text.replace(&format!("#{index}"), &argument))
}

fn infix(expr: &Expr, is_gams: bool, spelling: Spelling) -> String {
    let text = |expr: &Expr| infix(expr, is_gams, spelling);
    let degree = |exponent: &i32| exponent_text(*exponent, is_gams, spelling);
    match &*expr.0 {
        Node::Number(value, _) => literal(value),
        Node::Variable(index) => format!("x{index}"),
        Node::Binary(operator, a, b) => match (operator, text(a), text(&second_operand(*operator, b))) {
            (Operator::Add, a, b) => format!("({a} + {b})"),
            (Operator::Sub, a, b) => format!("({a} - {b})"),
            (Operator::Mul, a, b) => format!("({a}*{b})"),
            (Operator::Div, a, b) => format!("({a}/{b})"),
            (Operator::Min, a, b) => format!("min({a}, {b})"),
            (Operator::Max, a, b) => format!("max({a}, {b})"),
            (Operator::Pow, a, b) => format!("({a}**{b})"),
            (Operator::IntegerPow, a, b) => format!("({a}^{b})"),
        },
        Node::Power(a, exponent) if is_gams => format!("power({}, {})", text(a), degree(exponent)),
        Node::Power(a, exponent) => format!("({}^({}))", text(a), degree(exponent)),
        Node::Call(name @ ("asin" | "acos" | "atan"), a) if is_gams => format!("arc{}({})", &name[1..], text(a)),
        Node::Call(name, a) => format!("{name}({})", text(a)),
        Node::Intrinsic(function, arguments, meaning) => match if is_gams { function.gams } else { function.ampl } {
            "" => text(meaning),
            form => filled(form, arguments.iter().map(text)),
        },
        Node::If(is_strict, parts) => {
            let ([test, then, otherwise], sign) = (parts.each_ref().map(text), if *is_strict { ">" } else { ">=" });
            if is_gams {
                format!("ifThen({test} {sign} 0, {then}, {otherwise})")
            } else {
                format!("(if {test} {sign} 0 then {then} else {otherwise})")
            }
        }
    }
}

fn is_binary64(value: &Rational) -> bool {
    nearest(value).is_finite() && exactly(nearest(value)) == *value
}

/// An integer of any length, from pieces of 50 bits.
fn prefix_integer(value: &IBig) -> String {
    if value.bit_len() <= 50 {
        return format!("n{value}\n");
    }
    let (high, unit) = (value >> 50, 1_u64 << 50);
    format!("o0\no2\n{}n{unit}\nn{}\n", prefix_integer(&high), value - &high * unit)
}

/// Writes expressions of a `.nl` file.
struct Prefix {
    spelling: Spelling,
    variables: usize,
    /// The values of further, fixed variables that stand for exponents.
    exponents: Vec<i32>,
}

impl Prefix {
    fn exponent(&mut self, exponent: i32) -> String {
        match (self.spelling, exponent.rem_euclid(3)) {
            (Spelling::Plain, _) => format!("n{exponent}\n"),
            // If the root of 2 is below 1.5, then the exponent, else a half.
            (_, 0) => format!("o35\no22\no39\nn2\nn1.5\nn{exponent}\nn0.5\n"),
            _ => {
                self.exponents.push(exponent);
                format!("v{}\n", self.variables + self.exponents.len() - 1)
            }
        }
    }

    fn text(&mut self, expr: &Expr) -> String {
        match &*expr.0 {
            Node::Number(value, near) if is_binary64(value) => format!("n{near:e}\n"),
            Node::Number(value, _) => {
                format!(
                    "o3\n{}{}",
                    prefix_integer(value.numerator()),
                    prefix_integer(&value.denominator().clone().into())
                )
            }
            Node::Variable(index) => format!("v{index}\n"),
            Node::Binary(operator, a, b) => {
                let code = ["0", "1", "2", "3", "11\n2", "12\n2", "5", "5"][*operator as usize];
                format!("o{code}\n{}{}", self.text(a), self.text(&second_operand(*operator, b)))
            }
            Node::Power(a, exponent) => format!("o5\n{}{}", self.text(a), self.exponent(*exponent)),
            Node::Call(name, a) => {
                format!(
                    "o{}\n{}",
                    FUNCTIONS.iter().find(|function| function.0 == *name).expect("a function").2,
                    self.text(a)
                )
            }
            Node::Intrinsic(function, _, meaning) if function.nl.is_empty() => self.text(meaning),
            Node::Intrinsic(function, arguments, _) => {
                filled(&function.nl.replace(' ', "\n"), arguments.iter().map(|argument| self.text(argument)))
            }
            Node::If(is_strict, parts) => {
                let [test, then, otherwise] = parts.each_ref().map(|part| self.text(part));
                format!("o35\no{}\n{test}n0\n{then}{otherwise}", if *is_strict { 29 } else { 28 })
            }
        }
    }
}

impl Model {
    /// Each bound that is there, with the given word for its side.
    fn bound_texts(&self, index: usize, words: [&'static str; 2]) -> impl Iterator<Item = (&'static str, String)> {
        words.into_iter().zip(&self.bounds[index]).filter_map(|(word, bound)| Some((word, literal(bound.as_ref()?))))
    }

    fn fixed_value(&self, index: usize) -> Option<String> {
        let [lower, upper] = &self.bounds[index];
        lower.as_ref().filter(|_| lower == upper).map(literal)
    }

    pub fn ampl(&self) -> String {
        self.ampl_in(Spelling::Plain)
    }

    pub fn ampl_in(&self, spelling: Spelling) -> String {
        let infix = |expr: &Expr| infix(expr, false, spelling);
        let mut text = String::new();
        for index in 0..self.bounds.len() {
            let bounds = self.bound_texts(index, [">=", "<="]).map(|(sign, bound)| match spelling {
                Spelling::Plain => format!(" {sign} {bound}"),
                Spelling::Roundabout => {
                    format!(" {sign} (if card {{i in 1..3: i > 1}} = 2 then {bound} else Infinity)")
                }
            });
            let kind = if self.is_integer(index) { " integer" } else { "" };
            text += &match self.fixed_value(index).filter(|_| spelling == Spelling::Roundabout) {
                Some(value) => format!("var x{index}{kind};\nfix x{index} := {value};\n"),
                None => format!("var x{index}{kind}{};\n", bounds.collect::<String>()),
            };
        }
        text += &format!("{}imize f: {};\n", if self.maximizes { "max" } else { "min" }, infix(&self.objective));
        for (index, row) in self.constraints.iter().enumerate() {
            let sign = ["<=", ">=", "="][row.relation as usize];
            text += &format!("subject to c{index}: {} {sign} {};\n", infix(&row.left), infix(&row.right));
        }
        text
    }

    /// `None` if GAMS lacks one of the operations.
    pub fn gams(&self, spelling: Spelling) -> Option<String> {
        let infix = |expr: &Expr| infix(expr, true, spelling);
        let names = |letter: &str, count: usize| (0..count).map(|i| format!("{letter}{i}, ")).collect::<String>();
        let variables = names("x", self.bounds.len());
        let mut text = format!("Variables {variables}z;\nEquations {}f;\n", names("c", self.constraints.len()));
        for index in (0..self.bounds.len()).filter(|&index| self.is_integer(index)) {
            text += &format!("Integer Variable x{index};\nx{index}.lo = -inf;\n");
        }
        // GAMS leaves out a variable that no equation has.
        text += &format!("f.. z =e= {} + 0*({}0);\n", infix(&self.objective), variables.replace(',', " +"));
        for (index, row) in self.constraints.iter().enumerate() {
            let sign = ["=l=", "=g=", "=e="][row.relation as usize];
            text += &format!("c{index}.. {} {sign} {};\n", infix(&row.left), infix(&row.right));
        }
        for index in 0..self.bounds.len() {
            if let Some(value) = self.fixed_value(index).filter(|_| spelling == Spelling::Roundabout) {
                text += &format!("x{index}.fx$eps = {value};\n");
            }
            text.extend(self.bound_texts(index, ["lo", "up"]).map(|(side, bound)| match spelling {
                Spelling::Plain => format!("x{index}.{side} = {bound};\n"),
                Spelling::Roundabout => format!(
                    "$set b {bound}\n$setGlobal b 7\nx{index}.{side}$(abs(x{index}.{side}) = inf) = %b%;\n\
                     $goto {side}{index}\nx{index}.fx = 7;\n$label {side}{index}\n"
                ),
            }));
        }
        let (kind, sense) =
            (if self.integers > 0 { "minlp" } else { "dnlp" }, if self.maximizes { "max" } else { "min" });
        text += &format!("Model m /all/;\nSolve m using {kind} {sense}imizing z;\n");
        (!["asinh", "acosh", "atanh", "erf", "^"].iter().any(|name| text.contains(name))).then_some(text)
    }

    /// `None` if the format lacks one of the functions.
    pub fn nl(&self, spelling: Spelling) -> Option<String> {
        (!self.ampl().contains("erf")).then_some(())?;
        // In this format an exponent that its bounds fix is a constant, which would change the domain of a real power.
        let has_real_power = self.ampl().contains("**");
        let fixes =
            |bound: &Rational| self.bounds.iter().any(|pair| pair.iter().all(|end| end.as_ref() == Some(bound)));
        let model =
            self.clone().with_bounds_as_constraints(|bound| !is_binary64(bound) || (has_real_power && fixes(bound)));
        let mut prefix = Prefix { spelling, variables: model.bounds.len(), exponents: Vec::new() };
        let mut functions = String::new();
        for (index, row) in model.constraints.iter().enumerate() {
            functions += &format!("C{index}\n{}", prefix.text(&(&row.left - &row.right)));
        }
        functions += &format!("O0 {}\n{}", u8::from(model.maximizes), prefix.text(&model.objective));
        let (n, m) = (prefix.variables + prefix.exponents.len(), model.constraints.len());
        // The integers of a group come last, so the fixed exponents are among them.
        let k = if self.integers > 0 { self.integers + prefix.exponents.len() } else { 0 };
        let mut text =
            format!("g3 1 1 0\n{n} {m} 1 0 0\n{m} 1\n0 0\n{n} {n} {n}\n0 0 0 1\n0 0 {k} 0 0\n0 0\n0 0\n0 0 0 0 0\n");
        text += &format!("{functions}r\n");
        text.extend(model.constraints.iter().map(|row| match row.relation {
            Relation::AtMost => "1 0\n",
            Relation::AtLeast => "2 0\n",
            Relation::Equal => "4 0\n",
        }));
        text += "b\n";
        text.extend(model.bounds.iter().map(
            |bounds| match bounds.each_ref().map(|bound| bound.as_ref().map(nearest)) {
                [Some(lower), Some(upper)] => format!("0 {lower:e} {upper:e}\n"),
                [None, Some(upper)] => format!("1 {upper:e}\n"),
                [Some(lower), None] => format!("2 {lower:e}\n"),
                [None, None] => "3\n".to_owned(),
            },
        ));
        text.extend(prefix.exponents.iter().map(|exponent| format!("4 {exponent}\n")));
        Some(text)
    }
}
