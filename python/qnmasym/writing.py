"""Spells Python's and SymPy's values in the language of system files."""
import numbers
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeAlias

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from .errors import InputError
from .expressions import Expression, parse
from .names import name_of
from .numbers import spell as spell_mpf

# Text such as "1/3", or a number of Python, NumPy, mpmath or SymPy. A float means its shortest decimal.
Value: TypeAlias = Any
Values: TypeAlias = str | Iterable[Value]
# Functions that a system file lacks, by SymPy's definitions of them.
DEFINITIONS = {"acot": "atan(1/{0})", "asec": "acos(1/{0})", "acsc": "asin(1/{0})", "acoth": "atanh(1/{0})",
               "asech": "acosh(1/{0})", "acsch": "asinh(1/{0})", "sinc": "(sin({0})/{0})",
               "factorial": "gamma({0} + 1)"}


def digits_of(integer: int) -> str:
    """Python refuses to print a long integer itself."""
    return str(Decimal(integer))


def is_same_point(argument: Expression, point: Value) -> bool:
    if isinstance(point, str):
        point = parse(point, {name_of(symbol): symbol for symbol in argument.free_symbols})
    difference = sympy.nsimplify(argument - sympy.sympify(point), rational=True)
    return bool(argument == point or sympy.simplify(difference) == 0)


class Printer(StrPrinter):  # type: ignore[misc]
    """`taken` are the names of the system, if they are known. In a condition, `boundary` is its point."""

    def __init__(self, taken: Collection[str] | None = None, variable: str | None = None,
                 boundary: Value = None) -> None:
        super().__init__()
        self.taken, self.variable, self.boundary = taken, variable, boundary

    def doprint(self, expression: Expression) -> str:
        text = str(super().doprint(expression))
        for name in re.findall(r"(\w+)\(", text):
            if name in (self.taken or ()):
                raise InputError(f"rename the symbol {name}, which would hide the function {name}")
        return text

    def at(self, text: str, point: Expression) -> str:
        if point.is_Symbol and name_of(point) == self.variable:
            return text
        if self.boundary is None:
            return f"at({text}, {self._print(point)})"
        if not is_same_point(point, self.boundary):
            raise InputError(f"a condition at {self.boundary} cannot hold a value at {point}")
        return text

    def _print_Symbol(self, symbol: Expression) -> str:
        return name_of(symbol)

    _print_Dummy = _print_Symbol

    def _print_Pow(self, power: Expression, rational: bool = False) -> str:
        """A symbol e needs brackets, not to be taken for Euler's number."""
        text = str(super()._print_Pow(power, rational))
        return re.sub(r"^([eE])\*\*", r"(\1)**", text) if power.base.is_Symbol else text

    def _print_Function(self, call: Expression) -> str:
        if not isinstance(call, AppliedUndef):
            if definition := DEFINITIONS.get(type(call).__name__):
                return definition.format(f"({self._print(call.args[0])})")
            return str(super()._print_Function(call))
        if len(call.args) != 1:
            raise InputError(f"{call} must be a function of one variable")
        return self.at(name_of(call), call.args[0])

    def _print_Derivative(self, derivative: Expression) -> str:
        by, *others = set(derivative.variables)
        if others or any(call.args != (by,) for call in derivative.atoms(AppliedUndef)):
            raise InputError(f"{derivative} is not a derivative by the variable")
        inner = Printer(self.taken, name_of(by)).doprint(derivative.expr)
        return self.at(f"(({inner})" + "'" * len(derivative.variables) + ")", by)

    def _print_Subs(self, value: Expression) -> str:
        if len(value.variables) != 1:
            raise InputError(f"{value} must put a point in place of the variable alone")
        inner = Printer(self.taken, name_of(value.variables[0]), self.boundary).doprint(value.expr)
        return self.at(f"({inner})", value.point[0])

    def _print_Integer(self, number: Expression) -> str:
        return digits_of(number.p)

    def _print_Rational(self, number: Expression) -> str:
        return digits_of(number.p) + ("" if number.q == 1 else f"/{digits_of(number.q)}")

    def _print_Pi(self, _: Expression) -> str:
        return "(4*atan(1))" if self.taken is None or "pi" in self.taken else "pi"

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
        text = repr(float(number)) if number._prec <= 53 else str(number)
        # With a symbol e, 2.5e-10 would have two readings.
        return f"({text.replace('e', '*10^(')}))" if "e" in text and "e" in (self.taken or "e") else text

    def _print_EulerGamma(self, _: Expression) -> str:
        return "(-polygamma(0, 1))"

    def _print_GoldenRatio(self, _: Expression) -> str:
        return "((1 + sqrt(5))/2)"

    def _print_Exp1(self, _: Expression) -> str:
        return "exp(1)"

    def _print_Infinity(self, _: Expression) -> str:
        return "infinity"

    def _print_NegativeInfinity(self, _: Expression) -> str:
        return "-infinity"


def spell(value: Value, printer: Printer | None = None) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, sympy.MatrixBase):
        return spell(value.tolist(), printer)
    if isinstance(value, sympy.Basic):
        return str((printer or Printer()).doprint(value))
    if isinstance(value, (list, tuple)):
        return f"[{', '.join(spell(item, printer) for item in value)}]"
    if hasattr(value, "_mpf_"):
        return spell_mpf(value)
    if isinstance(value, numbers.Rational):
        return spell(sympy.Rational(int(value.numerator), int(value.denominator)))
    if isinstance(value, Decimal):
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


def spell_equation(equation: Expression, printer: Printer | None = None) -> str:
    is_whole = "=" in equation if isinstance(equation, str) else isinstance(equation, sympy.Equality)
    return spell(equation, printer) + ("" if is_whole else " = 0")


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


def refuse_unknown_signs(parts: Sequence[Expression], declared: Sequence[str]) -> None:
    """A file takes a parameter without a value to be positive where it chooses the sign of a root."""
    for part in parts:
        for root in part.atoms(sympy.Pow, sympy.Abs) if hasattr(part, "atoms") else ():
            if root.is_Pow and root.exp.is_integer:
                continue
            for symbol in root.args[0].free_symbols:
                if symbol.is_positive is False and name_of(symbol) not in declared:
                    raise InputError(f"the sign of {root} depends on {symbol}, which is not positive; "
                                     "give it a value in parameters")


def write_system(equations: Expression, unknowns: Sequence[Expression] | None, variable: Expression,
                 frequency: Expression, parameters: Mapping[Expression, Value],
                 boundaries: Mapping[Value, Expression], points: Mapping[str, Value], tortoise: Expression,
                 reports: Mapping[Expression, Expression], eigenvalue: Expression,
                 periodic: Sequence[Value]) -> tuple[str, dict[str, Expression]]:
    """The text of the system, and the caller's symbols by their names in it."""
    is_matrix = isinstance(equations, sympy.MatrixBase) and not equations.atoms(AppliedUndef)
    if is_matrix:
        parts, unknowns, variable = [equations], listed(unknowns or []), "r" if variable is None else variable
    else:
        parts = list(equations) if isinstance(equations, sympy.MatrixBase) else listed(equations)
        unknowns, variable = unknowns_and_variable(parts, unknowns, variable)
    conditions = [part for condition in boundaries.values() for part in listed(condition)]
    for part in [*parts, *conditions, tortoise, *reports.values()]:
        for call in part.atoms(AppliedUndef) if hasattr(part, "atoms") else ():
            is_component = not unknowns and re.fullmatch(r"Y\d+", name_of(call))
            if not is_component and name_of(call) not in map(name_of, unknowns):
                raise InputError(f"{call} is not among the unknowns; put its formula in its place")
    symbols: dict[str, Expression] = {}
    for part in [*parts, *conditions, tortoise, variable, frequency, *parameters, *parameters.values(),
                 *points.values(), *boundaries, *reports.values(), eigenvalue, *periodic]:
        for symbol in getattr(part, "free_symbols", ()):
            if symbols.setdefault(name_of(symbol), symbol) != symbol:
                raise InputError(f"two different symbols are called {name_of(symbol)}")
    sought = frequency if eigenvalue is None else eigenvalue
    declared = [name_of(name) for name in (variable, sought, *parameters, *points, *reports)]
    refuse_unknown_signs([*parts, *conditions, tortoise, *points.values(), *boundaries], declared)
    taken = {*declared, *symbols, *map(name_of, unknowns)}
    printer = Printer(taken, declared[0])

    lines = [f"variable {declared[0]}",
             f"{'frequency' if eigenvalue is None else 'eigenvalue'} {declared[1]}"]
    for name, value in parameters.items():
        is_frequency = eigenvalue is not None and name_of(name) == name_of(frequency)
        word = "frequency" if is_frequency else "parameter"
        lines.append(f"{word} {name_of(name)} = {spell(value, printer)}")
    lines += [f"parameter {name}" for name in sorted(symbols) if name not in declared]
    if unknowns:
        lines.append(f"unknowns {', '.join(map(name_of, unknowns))}")
    lines += [f"matrix {spell(part, printer)}" if is_matrix else f"equation {spell_equation(part, printer)}"
              for part in parts]
    if tortoise is not None:
        lines.append(f"tortoise {spell(tortoise, printer)}")
    lines += [f"point {name_of(name)} = {spell(point, printer)}" for name, point in points.items()]
    for point, condition in boundaries.items():
        if not isinstance(condition, str):
            there = Printer(taken, declared[0], points.get(point, point))
            condition = "where " + ", ".join(spell_equation(part, there) for part in listed(condition))
        lines.append(f"boundary {spell(point, printer)} {condition}")
    if periodic:
        lines.append(f"periodic {', '.join(spell(part, printer) for part in periodic)}")
    lines += [f"report {name_of(name)} = {spell(value, printer)}" for name, value in reports.items()]
    return "\n".join([*lines, ""]), symbols
