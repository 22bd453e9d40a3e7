"""Spells Python's and SymPy's values in the language of system files."""
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeAlias

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from .errors import InputError
from .expressions import Expression
from .numbers import spell as spell_mpf

# Text such as "1/3", or a number of Python, NumPy, mpmath or SymPy. A float means its shortest decimal.
Value: TypeAlias = Any
Values: TypeAlias = str | Iterable[Value]


def name_of(symbol: Expression) -> str:
    """A name that a file can declare. The braces and backslashes of LaTeX are dropped."""
    name = re.sub(r"[\\{}]", "", symbol if isinstance(symbol, str) else symbol.name)
    if not name.isidentifier() or name == "I":
        raise InputError(f"{symbol!r} cannot be a name in a system; use letters, digits and _, but not I")
    return name


class Printer(StrPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: Expression) -> str:
        return name_of(symbol)

    _print_Dummy = _print_Symbol

    def _print_Function(self, call: Expression) -> str:
        return name_of(call) if isinstance(call, AppliedUndef) else str(super()._print_Function(call))

    def _print_Derivative(self, derivative: Expression) -> str:
        return f"(({self._print(derivative.expr)})" + "'" * len(derivative.variables) + ")"

    def _print_Equality(self, equation: Expression) -> str:
        return f"{self._print(equation.lhs)} = {self._print(equation.rhs)}"

    def _print_Piecewise(self, function: Expression) -> str:
        *pieces, (last, otherwise) = function.args
        if otherwise != sympy.true:
            raise InputError(f"the last condition of {function} must be True")
        text = str(self._print(last))
        for value, condition in reversed(pieces):
            if not isinstance(condition, sympy.Rel) or condition.rel_op[0] not in "<>":
                raise InputError(f"the condition {condition} is not a single inequality")
            test = f"{self._print(condition.lhs)} {condition.rel_op[0]} {self._print(condition.rhs)}"
            text = f"if({test}, {self._print(value)}, {text})"
        return text

    def _print_Float(self, number: Expression) -> str:
        return repr(float(number)) if number._prec <= 53 else str(number)

    def _print_Exp1(self, _: Expression) -> str:
        return "exp(1)"

    def _print_Infinity(self, _: Expression) -> str:
        return "infinity"

    def _print_NegativeInfinity(self, _: Expression) -> str:
        return "-infinity"


def spell(value: Value) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, sympy.MatrixBase):
        return spell(value.tolist())
    if isinstance(value, sympy.Basic):
        return str(Printer().doprint(value))
    if isinstance(value, (list, tuple)):
        return f"[{', '.join(map(spell, value))}]"
    if hasattr(value, "_mpf_"):
        return spell_mpf(value)
    if isinstance(value, (numbers.Rational, Decimal)):
        return str(value)
    if isinstance(value, numbers.Real):
        return str(value).replace("inf", "infinity")
    if isinstance(value, numbers.Complex):
        return f"{spell(value.real)} + ({spell(value.imag)})*I"
    raise TypeError(f"{value!r} is neither a number nor an expression")


def spell_values(values: Values | Value) -> str:
    """As --sweep takes them."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    return ",".join(map(spell, values)) if several else spell(values)


def spell_equation(equation: Expression) -> str:
    return spell(equation) + ("" if isinstance(equation, sympy.Equality) else " = 0")


def listed(items: Expression) -> list[Expression]:
    return [items] if isinstance(items, (sympy.Basic, str)) else list(items)


def unknowns_and_variable(equations: list[Expression], unknowns: Sequence[Expression] | None,
                          variable: Expression) -> tuple[list[Expression], Expression]:
    """Either is read off the equations unless it is given. Checks what primes could not express."""
    applied = {call for equation in equations for call in equation.atoms(AppliedUndef)}
    arguments = {call.args for call in applied}
    if variable is not None:
        arguments.add((variable,))
    if len(arguments) != 1 or len(only := arguments.pop()) != 1 or not only[0].is_Symbol:
        raise InputError("the unknowns must be functions of one and the same variable, such as u(r)")
    for equation in equations:
        for derivative in equation.atoms(sympy.Derivative):
            if set(derivative.variables) != set(only):
                raise InputError(f"{derivative} is not a derivative by {only[0]}")
    return sorted(applied, key=name_of) if unknowns is None else listed(unknowns), only[0]


def write_system(equations: Expression, unknowns: Sequence[Expression] | None, variable: Expression,
                 frequency: Expression, parameters: Mapping[Expression, Value],
                 boundaries: Mapping[Value, Expression], points: Mapping[str, Value],
                 tortoise: Expression) -> tuple[str, dict[str, Expression]]:
    """The text of the system, and the caller's symbols by their names in it."""
    if isinstance(equations, sympy.MatrixBase) and not equations.atoms(AppliedUndef):
        parts, body = [equations], [f"matrix {spell(equations)}"]
        unknowns, variable = listed(unknowns or []), "r" if variable is None else variable
    else:
        parts = list(equations) if isinstance(equations, sympy.MatrixBase) else listed(equations)
        unknowns, variable = unknowns_and_variable(parts, unknowns, variable)
        body = [f"equation {spell_equation(equation)}" for equation in parts]
    if tortoise is not None:
        body.append(f"tortoise {spell(tortoise)}")
    body += [f"point {name_of(name)} = {spell(point)}" for name, point in points.items()]
    for point, condition in boundaries.items():
        if not isinstance(condition, str):
            parts += listed(condition)
            condition = "where " + ", ".join(map(spell_equation, listed(condition)))
        body.append(f"boundary {spell(point)} {condition}")

    symbols: dict[str, Expression] = {}
    for part in [*parts, tortoise, variable, frequency, *parameters, *points.values(), *boundaries]:
        for symbol in getattr(part, "free_symbols", ()):
            if symbols.setdefault(name_of(symbol), symbol) != symbol:
                raise InputError(f"two different symbols are called {name_of(symbol)}")
    declared = [name_of(name) for name in (variable, frequency, *parameters)]
    lines = [f"variable {declared[0]}", f"frequency {declared[1]}"]
    lines += [f"parameter {name_of(name)} = {spell(value)}" for name, value in parameters.items()]
    lines += [f"parameter {name}" for name in sorted(symbols) if name not in declared]
    if unknowns:
        lines.append(f"unknowns {', '.join(map(name_of, unknowns))}")
    return "\n".join([*lines, *body, ""]), symbols
