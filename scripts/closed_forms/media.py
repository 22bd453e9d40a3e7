"""u'' + (n^2 E - V) u = 0 in layers, with delta functions, bumps and walls, solved by transfer matrices."""
import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from mpmath import mp

from .problems import Window
from .spectra import Number, exact, same
from .winding import Unresolved, ZeroFinder

MOST_ZEROS = 40


@dataclass(frozen=True)
class Bump:
    """The well -2 k^2 sech^2(k (x - centre)), which takes each free solution w to w' - k tanh w (Darboux)."""
    rate: Fraction
    centre: Fraction


@dataclass(frozen=True)
class Layer:
    start: Fraction
    end: Fraction
    potential: Fraction = Fraction(0)
    index: Fraction = Fraction(1)
    bump: Bump | None = None
    delta: Fraction = Fraction(0)  # u' jumps by this times u at the end


@dataclass(frozen=True)
class End:
    """Open to waves, or a wall: u = 0, or else the inward slope is `robin` times u."""
    is_open: bool = False
    robin: Fraction | None = None


@dataclass(frozen=True)
class Medium:
    layers: list[Layer]
    left: End
    right: End
    outer_bump: Bump | None = None  # beyond an open right end

    @property
    def is_open(self) -> bool:
        return self.left.is_open or self.right.is_open

    @cached_property
    def length(self) -> float:
        """The time that a wave takes to cross."""
        return float(sum(layer.index * (layer.end - layer.start) for layer in self.layers))

    @cached_property
    def strength(self) -> float:
        """A bound on the integral of |V|, with the walls and the outer bump as delta functions."""
        parts = [abs(layer.potential) * (layer.end - layer.start) + abs(layer.delta)
                 + (4 * layer.bump.rate if layer.bump else Fraction(0)) for layer in self.layers]
        parts += [abs(end.robin or Fraction(0)) for end in (self.left, self.right)]
        return float(sum(parts) + (self.outer_bump.rate if self.outer_bump else Fraction(0)))

    def reach(self, damping: float) -> float:
        """With n = 1, no zero above Im omega = -damping is larger: the Born series of D starts at 1."""
        return 2 * self.strength * math.exp(2 * damping * self.length)

    def lowest_level(self) -> float:
        """A bound between walls, from |u|^2 <= |u|_2^2/L + 2 |u|_2 |u'|_2."""
        least = min(float(layer.index) for layer in self.layers)
        width = float(self.layers[-1].end - self.layers[0].start)
        return -(self.strength ** 2 + self.strength / width) / least ** 2


class Determinant:
    """Of omega in an open medium, and of E between walls. In doubles, its growth is divided out."""

    def __init__(self, medium: Medium, precise: bool) -> None:
        self.medium, self.precise = medium, precise
        self.functions: Any = mp if precise else cmath
        number: Any = exact if precise else float
        self.number = number
        self.layers = [(number(layer.end - layer.start), number(layer.potential), number(layer.index ** 2),
                        number(layer.delta), layer.bump and self.edges(layer.bump, layer.start, layer.end))
                       for layer in medium.layers]
        edge = medium.layers[-1].end
        self.outer = medium.outer_bump and self.edges(medium.outer_bump, edge, edge)

    def edges(self, bump: Bump, start: Fraction, end: Fraction) -> tuple[Number, Number, Number]:
        """k, and k tanh at both edges."""
        rate = self.number(bump.rate)
        first, last = (self.functions.tanh(self.number(bump.rate * (x - bump.centre))) for x in (start, end))
        return rate, rate * first, rate * last

    def free(self, square: Number, width: Number, u: Number, slope: Number) -> tuple[Number, Number]:
        k = self.functions.sqrt(square)
        growth = 0 if self.precise else abs(k.imag) * width
        forth, back = (self.functions.exp(sign * k * width - growth) for sign in (1j, -1j))
        is_small = not self.precise and abs(k * width) < 1
        sine = cmath.sin(k * width) * math.exp(-growth) if is_small else (forth - back) / 2j
        cosine = (forth + back) / 2
        return cosine * u + (sine / k if k else width) * slope, cosine * slope - k * sine * u

    def __call__(self, z: Number) -> Number:
        left, right = self.medium.left, self.medium.right
        energy = z * z if self.medium.is_open else z
        at_wall = (0, 1) if left.robin is None else (1, self.number(left.robin))
        u, slope = (1, -1j * z) if left.is_open else at_wall
        for width, potential, index2, delta, bump in self.layers:
            square = index2 * energy - potential
            if bump:
                rate, first, last = bump
                gap = square + rate ** 2
                w = -(slope + first * u) / gap
                w, w_slope = self.free(square, width, w, u + first * w)
                u = w_slope - last * w
                slope = -gap * w - last * u
            else:
                u, slope = self.free(square, width, u, slope)
            slope += delta * u
        if not right.is_open:
            return u if right.robin is None else slope + self.number(right.robin) * u
        if not self.outer:
            return slope - 1j * z * u
        rate, first, _ = self.outer
        wave = 1j * z - first
        return slope * wave + u * (energy + rate ** 2 + first * wave)


def polished(determinant: Callable[[Number], Number], rough: complex, size: float) -> Number:
    a, b = mp.mpc(rough), mp.mpc(rough) + 1e-12 * size
    at_a = determinant(a)
    for _ in range(30):
        at_b = determinant(b)
        if abs(b - a) < size * 1e-72 or at_a == at_b:
            if abs(b - rough) > 1e-6 * size:
                break
            return mp.mpc(0 if same(b.real, 0) else b.real, 0 if same(b.imag, 0) else b.imag)
        a, at_a, b = b, at_b, b - at_b * (b - a) / (at_b - at_a)
    raise Unresolved


def zeros_in(medium: Medium, box: Window) -> list[Number]:
    """Raises Unresolved."""
    length = medium.length

    def step(z: complex) -> float:
        return 1 / length if medium.is_open else (1 / length + 2 * math.sqrt(abs(z))) / length

    finder = ZeroFinder(Determinant(medium, precise=False), step)
    count = finder.count(box)
    if not 0 <= count <= MOST_ZEROS:
        raise Unresolved
    precise = Determinant(medium, precise=True)
    return [polished(precise, zero, step(zero)) for zero in finder.zeros(box, count)]
