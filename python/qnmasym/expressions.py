"""Reads the program's exact expressions into SymPy. No text is evaluated as Python."""
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, TypeAlias

import sympy

from .names import ByName
from .numbers import UNSIGNED

Expression: TypeAlias = Any  # of SymPy, which has few annotations
Symbols: TypeAlias = Mapping[str, Expression]

TOKEN = re.compile(rf'{UNSIGNED}|\w+|"[^"]*"|\S')
CONSTANTS = {"I": sympy.I, "pi": sympy.pi, "infinity": sympy.oo}
FUNCTIONS = {name: getattr(sympy, name)
             for name in "sqrt exp log sin cos tan sinh cosh tanh sech atan erf".split()}
FUNCTIONS |= {name: getattr(sympy, name)
              for name in "gamma polygamma besselj bessely besseli besselk".split()}
FUNCTIONS |= {"lambertw": sympy.LambertW, "hyp2f1": lambda a, b, c, x: sympy.hyper((a, b), (c,), x)}
# The program prints these spellings if the file has given the usual name to something else.
FUNCTIONS |= {name: FUNCTIONS[name.lower()]
              for name in "Sqrt Exp Log Sin Cos Erf Gamma PolyGamma BesselJ BesselY BesselI BesselK".split()}
FUNCTIONS |= {"arctan": sympy.atan, "ProductLog": sympy.LambertW, "Hypergeometric2F1": FUNCTIONS["hyp2f1"]}
FUNCTIONS["if"] = lambda condition, then, otherwise: sympy.Piecewise((then, condition), (otherwise, True))


class Parser:
    def __init__(self, text: str, symbols: Symbols) -> None:
        self.text, self.symbols = text, symbols
        self.tokens: list[str] = TOKEN.findall(text)[::-1]

    def take(self, *wanted: str) -> str:
        """The next token if it is one of these, and otherwise ''."""
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else ""

    def require(self, condition: object) -> None:
        if not condition:
            raise ValueError(f"cannot read the expression {self.text!r}")

    def comparison(self) -> Expression:
        left = self.sum()
        relation = self.take("<", ">")
        return sympy.Rel(left, self.sum(), relation) if relation else left

    def sum(self) -> Expression:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else -self.product())
        return sympy.Add(*terms)

    def product(self) -> Expression:
        factors = [self.power()]
        while operator := self.take("*", "/"):
            factors.append(self.power() if operator == "*" else 1 / self.power())
        return sympy.Mul(*factors)

    def power(self) -> Expression:
        if self.take("-"):
            return -self.power()
        base = self.atom()
        return base ** self.power() if self.take("^") else base

    def atom(self) -> Expression:
        if self.take("("):
            inner = self.sum()
            self.require(self.take(")"))
            return inner
        self.require(self.tokens)
        token = self.tokens.pop()
        if re.fullmatch(UNSIGNED, token):
            return sympy.Rational(*Decimal(token).as_integer_ratio())  # int() refuses long numbers
        self.require(token.isidentifier() or token.startswith('"'))
        if not self.take("("):
            return self.symbols.get(token, CONSTANTS.get(token, sympy.Symbol(token)))
        arguments = [self.comparison()]
        while self.take(","):
            arguments.append(self.comparison())
        self.require(self.take(")"))
        return FUNCTIONS.get(token, sympy.Function(token))(*arguments)


def parse(text: str, symbols: Symbols) -> Expression:
    """`symbols` are the caller's own, with their assumptions. Any other name becomes a plain Symbol."""
    parser = Parser(text, symbols)
    result = parser.sum()
    parser.require(not parser.tokens)
    return result


def parse_matrix(rows: list[list[str]], symbols: Symbols) -> Expression:
    return sympy.ImmutableMatrix([[parse(entry, symbols) for entry in row] for row in rows])


def parse_values(values: Mapping[str, str | None], symbols: Symbols) -> dict[str, Expression]:
    return ByName({name: parse(text, symbols) if text else None for name, text in values.items()})
