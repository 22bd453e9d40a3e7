"""Exact spectra, as towers of zeros of the matching determinant."""
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from mpmath import mp

Number: TypeAlias = Any  # of mpmath, which has no annotations

mp.dps = 90
# Numbers this close are equal. The generator's parameters come no nearer than 1e-30 to a coincidence.
SAME = mp.mpf(10) ** -65
# The terms computed of each tower: more than any request reaches.
DEPTH = 14


@dataclass(frozen=True)
class Tower:
    """Zeros that move steadily one way. An endless tower goes on beyond the last one given."""
    zeros: list[Number]
    endless: bool


def exact(value: Fraction) -> Number:
    return mp.mpf(value.numerator) / value.denominator


def same(a: Number, b: Number) -> bool:
    return bool(abs(a - b) < SAME)


def nonpositive_integer(value: Number) -> int | None:
    """m if the value is -m, for m = 0, 1, 2, ..."""
    rough = complex(value)
    m = -round(rough.real)
    return m if m >= 0 and abs(rough + m) < 1e-9 and same(value, -m) else None


def has_no_logarithm(upper: Iterable[Number], lower: Number) -> bool:
    """Whether the series F(upper; lower; z)/Gamma(lower) vanishes identically.

    At lower = -m the exponents differ by an integer, and the first m + 1 terms vanish. So do the others if an
    upper parameter is one of 0, ..., -m. Then F has no pole, and the zero that 1/Gamma(lower) gives to the
    determinant is no mode (docs/modes.md).
    """
    m = nonpositive_integer(lower)
    return m is not None and any(k is not None and k <= m for k in map(nonpositive_integer, upper))


def hypergeometric_towers(offsets: list[Number], step: int, lower_slope: int, horizons: int) -> list[Tower]:
    """The zeros of 1/prod Gamma(a), with a = (offset - I omega)/step for each offset.

    At each of the horizons the solution kept is F(a...; 1 - lower_slope I omega; z)/Gamma of that parameter.
    """
    def is_cancelled(rate: Number) -> bool:
        return has_no_logarithm(((offset + rate) / step for offset in offsets), 1 + lower_slope * rate)

    def surplus(index: int, rate: Number) -> bool:
        """Whether this tower's zero outlasts the horizons, each of which cancels that of one tower."""
        before = sum(nonpositive_integer((offset + rate) / step) is not None for offset in offsets[:index])
        return before >= horizons or not is_cancelled(rate)

    def tower(index: int) -> Tower:
        rates = [-offsets[index] - step * n for n in range(DEPTH + 1)]  # -I omega
        zeros = [mp.mpc(0, 1) * rate for rate in rates[:-1] if surplus(index, rate)]
        return Tower(zeros, endless=surplus(index, rates[-1]))

    # The tower that starts lower is the second, so a zero that it shares stays with it from its start.
    offsets = sorted(offsets, key=mp.re)
    return [tower(index) for index in range(len(offsets))]


def levels(level: Callable[[int], Number], exists: Callable[[int], bool] = lambda n: True) -> Tower:
    return Tower([mp.mpc(level(n)) for n in range(DEPTH) if exists(n)], endless=exists(DEPTH))


def mapped(tower: Tower, function: Callable[[Number], Number]) -> Tower:
    return Tower([function(zero) for zero in tower.zeros], tower.endless)
