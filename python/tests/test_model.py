import math
import operator
from decimal import Decimal
from fractions import Fraction

from samples import InFolder

import fjopt


def enclosure(constant):
    model = fjopt.Model()
    model.minimize(constant)
    result = fjopt.solve(model)
    return result.lower, result.upper


class Expressions(InFolder):
    def test_a_model_with_an_equation_and_an_integer(self):
        model = fjopt.Model()
        x, y, n = model.variable("x", -2, 2), model.variable("y", upper=math.inf), model.integer("n", 0)
        model.subject_to(x**2 + y**2 == 2, "circle")
        model.subject_to(2 * n <= 7)
        model.maximize(x + y + n)
        result = fjopt.solve(model)
        self.assert_optimal(result, 5)
        self.assertEqual((result[n], type(result[n].mid)), ((3, 3), int))
        self.assertIn("circle", result.report["multipliers"])

    def test_a_float_is_binary_and_a_decimal_is_exact(self):
        kinds = [(float, "infeasible"), (Decimal, "optimal"), (Fraction, "optimal"), (fjopt.decimal, "optimal")]
        for number, status in kinds:
            model = fjopt.Model()
            x = model.variable("x", number("0.1"))
            model.subject_to(x + number("0.2") <= number("0.3"))
            self.assertEqual(fjopt.solve(model).status, status, number)

    def test_no_operator_rounds_a_fraction_on_its_left(self):
        tenth = Fraction(1, 10)
        for operate in [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow]:
            model = fjopt.Model()
            model.subject_to(operate(tenth, model.integer("n", 1, 1)) == operate(tenth, 1))
            self.assertEqual(fjopt.solve(model).status, "optimal", operate)

    def test_each_operator_and_function_has_its_value(self):
        half, two = fjopt.decimal("0.5"), fjopt.decimal("2")
        cases = [(half + 2, 2.5), (3 + half, 3.5), (half - 2, -1.5), (2 - half, 1.5), (half * 3, 1.5), (5 * half, 2.5)]
        cases += [(half / 4, 0.125), (4 / half, 8), (half**3, 0.125), (9**half, 3), (-half, -0.5), (abs(-two), 2)]
        cases += [(fjopt.minimum(two, half, 1), 0.5), (fjopt.maximum(1, two, half), 2), (fjopt.pi, math.pi)]
        cases += [(fjopt.atan2(1, -two), math.atan2(1, -2)), (fjopt.acosh(two), math.acosh(2)), (two / 10**5000, 0)]
        names = {name for name in fjopt.__all__ if hasattr(math, name)} - {"pi", "atan2", "acosh"}
        cases += [(getattr(fjopt, name)(half), getattr(math, name)(0.5)) for name in names]
        for expression, value in cases:
            for end in enclosure(expression):
                self.assertAlmostEqual(end, value, places=12)

    def test_a_long_sum_and_a_shared_expression_stay_small(self):
        model = fjopt.Model()
        x = model.variable("x", 0, fjopt.pi)
        doubled = x
        for _ in range(200):
            doubled = (doubled + doubled) / 2
        model.minimize(sum(doubled + Fraction(1, 5000) for _ in range(5000)))
        self.assert_optimal(fjopt.solve(model), 1)

    def test_what_python_would_misread_is_refused(self):
        model = fjopt.Model()
        x = model.variable("x")
        slips = [lambda: 0 <= x <= 1, lambda: x < 1, lambda: x != 1, lambda: max(x, 1), lambda: math.sin(x)]
        slips += [lambda: x + "1", lambda: model.subject_to(True), lambda: fjopt.decimal(0.1), lambda: x and 1]
        for slip in slips:
            self.assertRaises(TypeError, slip)
        for number in [math.nan, math.inf, Decimal("NaN"), Decimal("1e99999999")]:
            self.assertRaises(ValueError, lambda number=number: x + number)

    def test_mistakes_in_a_model_are_named(self):
        mistakes = [
            (lambda model, x: model.variable("x"), "`x` is used twice"),
            (lambda model, x: model.variable("y", x), "a bound of `y`"),
            (lambda model, x: model.variable("y", fjopt.log(-1)), "a bound of `y`"),
            (lambda model, x: model.minimize(fjopt.Model().variable("x")), "another model"),
        ]
        for make, words in mistakes:
            model = fjopt.Model()
            make(model, model.variable("x"))
            self.assertRaisesRegex(fjopt.ModelError, words, fjopt.solve, model)
