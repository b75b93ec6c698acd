"""Reads the scalar GAMS of GLOBALLib and MINLPLib for the peers, whose input so does not depend on fjopt's reader."""

import re
from dataclasses import dataclass, field
from pathlib import Path

TOKEN = re.compile(r"\s*(\d+\.?\d*(?:e[-+]?\d+)?|\.\d+(?:e[-+]?\d+)?|[a-z_]\w*|\*\*|\S)")
# The functions that at least one peer has.
FUNCTIONS = {
    "sqr",
    "power",
    "sqrt",
    "exp",
    "log",
    "log10",
    "abs",
    "sin",
    "cos",
    "tan",
    "arctan",
    "sinh",
    "cosh",
    "tanh",
}
# The default bounds of each kind of variable.
KINDS: dict[str, list[str | None]] = {
    "free": [None, None],
    "positive": ["0", None],
    "negative": [None, "0"],
    "binary": ["0", "1"],
    "integer": ["0", None],
}


class UnsupportedError(Exception):
    """The model uses something that a peer cannot be given."""


@dataclass(frozen=True)
class Number:
    text: str


@dataclass(frozen=True)
class Variable:
    name: str


@dataclass(frozen=True)
class Sum:
    terms: list[tuple[str, "Expression"]]  # Each with its sign.


@dataclass(frozen=True)
class Call:
    name: str  # One of FUNCTIONS, `*` or `/`.
    arguments: list["Expression"]


Expression = Number | Variable | Sum | Call


@dataclass
class Model:
    bounds: dict[str, list[str | None]] = field(default_factory=dict)  # Lower and upper, as written.
    integers: set[str] = field(default_factory=set)
    rows: list[tuple[Expression, str]] = field(default_factory=list)  # Against zero, by `e`, `l` or `g`.
    objective: Expression = Number("0")
    maximize: bool = False


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens: list[str] = TOKEN.findall(text)[::-1]

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else None

    def close(self) -> None:
        if not self.take(")"):
            raise UnsupportedError("an unclosed parenthesis")

    def whole(self) -> Expression:
        expression = self.sum()
        if self.tokens:
            raise UnsupportedError(f"unexpected {self.tokens[-1]!r}")
        return expression

    def sum(self) -> Expression:
        terms = [(self.take("+", "-") or "+", self.product())]
        while sign := self.take("+", "-"):
            terms.append((sign, self.product()))
        return terms[0][1] if len(terms) == 1 and terms[0][0] == "+" else Sum(terms)

    def product(self) -> Expression:
        left = self.power()
        while operator := self.take("*", "/"):
            left = Call(operator, [left, self.power()])
        return left

    def power(self) -> Expression:
        left = self.atom()
        while self.take("**"):
            left = Call("power", [left, self.atom()])
        return left

    def atom(self) -> Expression:
        token = self.tokens.pop() if self.tokens else ";"
        if token == "(":
            inner = self.sum()
            self.close()
            return inner
        if re.match(r"\.?\d", token):
            return Number(token)
        if not token[0].isalpha():
            raise UnsupportedError(f"unexpected {token!r}")
        if not self.take("("):
            return Variable(token)
        if token not in FUNCTIONS:
            raise UnsupportedError(f"the function {token}")
        arguments = [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        self.close()
        return Call(token, arguments)


def names(expression: Expression) -> list[str]:
    """The name at each use of a variable."""
    match expression:
        case Number():
            return []
        case Variable(name):
            return [name]
        case Sum(terms):
            return [name for _, term in terms for name in names(term)]
        case Call(_, arguments):
            return [name for argument in arguments for name in names(argument)]


def signed_terms(expression: Expression, sign: str = "+") -> list[tuple[str, Expression]]:
    if not isinstance(expression, Sum):
        return [(sign, expression)]
    return [signed for own, term in expression.terms for signed in signed_terms(term, "+" if own == sign else "-")]


def substitute_objective(model: Model, name: str) -> None:
    """Replaces a free objective variable by the one equation that defines it."""
    uses = [row for row in model.rows for used in names(row[0]) if used == name]
    if model.bounds[name] != [None, None] or name in model.integers or len(uses) != 1 or uses[0][1] != "e":
        return
    terms = signed_terms(uses[0][0])
    if own := next((sign for sign, term in terms if term == Variable(name)), None):
        model.objective = Sum([("-" if sign == own else "+", term) for sign, term in terms if term != Variable(name)])
        model.rows.remove(uses[0])
        del model.bounds[name]


def read(path: Path) -> Model:
    text = re.sub(r"(?ms)^\$ontext.*?^\$offtext", "", path.read_text(encoding="latin-1").lower())
    model = Model()
    for statement in map(str.strip, re.sub(r"(?m)^[*$].*$", "", text).split(";")):
        if found := re.match(r"(?s)(?:(\w+)\s+)?variables?\s(.*)", statement):
            kind = found[1] or "free"
            if kind not in KINDS:
                raise UnsupportedError(f"{kind} variables")
            for name in re.findall(r"\w+", found[2]):
                model.bounds[name] = list(KINDS[kind])
                if kind in ("binary", "integer"):
                    model.integers.add(name)
        elif found := re.match(r"(?s)\w+\s*\.\.(.*)=([elg])=(.*)", statement):
            model.rows.append((Sum([("+", Parser(found[1]).whole()), ("-", Parser(found[3]).whole())]), found[2]))
        elif (found := re.match(r"(?s)(\w+)\.(lo|up|fx)\s*=\s*(.*)", statement)) and found[1] in model.bounds:
            if not re.fullmatch(r"[-+]?(inf|[\d.]+(e[-+]?\d+)?)", found[3]):
                raise UnsupportedError(f"the computed bound {found[3]}")
            for side in {"lo": [0], "up": [1], "fx": [0, 1]}[found[2]]:
                model.bounds[found[1]][side] = None if "inf" in found[3] else found[3]
        elif found := re.match(r"(?s)solve\s.*\s(min|max)imizing\s+(\w+)", statement):
            model.maximize, model.objective = found[1] == "max", Variable(found[2])
            if unknown := {found[2], *(name for body, _ in model.rows for name in names(body))} - set(model.bounds):
                raise UnsupportedError(f"{min(unknown)} is not a variable")
            substitute_objective(model, found[2])
            return model
    raise UnsupportedError("no objective")
