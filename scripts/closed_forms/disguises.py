"""Writes channels as a system file, in a random variable and gauge that leave the spectrum alone."""
import math
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from .families import Family, decades


@dataclass(frozen=True)
class Variable:
    name: str
    old: str  # r in terms of x
    ends: tuple[str, str]


def spell(point: Fraction | float) -> str:
    return str(Fraction(point)) if math.isfinite(point) else "infinity" if point > 0 else "-infinity"


def small(random: Random) -> Fraction:
    return Fraction(random.choice([-1, 1]) * random.randint(1, 9), random.randint(2, 9))


def choose_variable(random: Random, family: Family) -> Variable:
    """x = shift + scale y, where y is r, 1/(r - pole) or sqrt(r)."""
    low, high = family.ends
    kinds = ["same", "same", "affine"]
    if math.isfinite(low) and not family.natural:
        kinds += ["moebius", "moebius"] + ["root"] * (low >= 0)
    kind = random.choice(kinds)
    if kind == "same":
        return Variable(kind, "x", (spell(low), spell(high)))
    scale = random.choice([-1, 1]) * decades(random, -3, 3)
    shift = scale * small(random) * random.randint(0, 1)
    y = f"((x - ({shift}))/({scale}))"
    images: list[Fraction | float] = [Fraction(end) if math.isfinite(end) else end for end in family.ends]
    old = y if kind == "affine" else f"{y}^2"  # 0, 1 and infinity are their own roots
    if kind == "moebius":
        pole = Fraction(low) - decades(random, -1, 1) * random.randint(0, 1)
        images = [math.inf if end == pole else 0 if math.isinf(end) else 1 / (end - pole) for end in images]
        old = f"{pole} + 1/{y}"
    return Variable(kind, old, (spell(shift + scale * images[0]), spell(shift + scale * images[1])))


class Gauge:
    """Products of shears and scalings that are bounded, with their inverses, up to both ends."""

    def __init__(self, random: Random, family: Family, unit: Fraction, analytic: bool) -> None:
        self.random, self.unit, self.analytic = random, unit, analytic
        low, high = family.ends
        # A function between -1 and 1.
        if family.natural:
            self.bounded = "tanh(r)"
        elif math.isfinite(high):
            self.bounded = "r"
        else:
            self.bounded = f"1/({'r' if math.isfinite(low) else 'r^2'} + {1 + abs(small(random))})"
        self.traits: set[str] = set()

    def positive(self) -> str:
        function = f"({1 + decades(self.random, -1, 1)} + {self.bounded})"
        if self.analytic and self.random.random() < 0.7:
            self.traits.add("analytic gauge")
            return self.random.choice(["sqrt{}", "exp{}", "log(1 + {})", "{}^(1/3)"]).format(function)
        return function

    def frequency(self) -> str:
        self.traits.add("gauge with omega")
        return f"{self.random.choice(['I*', 'I*', ''])}omega/({self.unit})"

    def shear(self) -> str:
        factors = [f"({small(self.random)})"]
        if self.random.random() < 0.6:
            factors.append(self.positive())
        if self.random.random() < 0.25:
            factors.append(self.frequency())
        return "*".join(factors)

    def scaling(self) -> str:
        choice = self.random.random()
        if choice < 0.15:
            self.traits.add("moving apparent point")
            return f"({self.positive()} + ({small(self.random)})*{self.frequency()})"
        return self.positive() if choice < 0.8 else f"({decades(self.random, -6, 6)})"

    def apply(self, new: list[str]) -> list[str]:
        """The old unknowns in terms of the new."""
        old = list(new)
        if len(old) == 1 or self.random.random() < 0.5:
            row = self.random.randrange(len(old))
            old[row] = f"{self.scaling()}*{old[row]}"
        for _ in range(self.random.randint(1, len(old)) if len(old) > 1 else 0):
            row, other = self.random.sample(range(len(old)), 2)
            old[row] = f"({old[row]} + {self.shear()}*{old[other]})"
        return old


def write_system(random: Random, family: Family, terms: list[str], unit: Fraction,
                 analytic: bool) -> tuple[str, list[str]]:
    """The file for A (B u')' + term u = 0, one to a term, and words for how it is disguised."""
    variable = choose_variable(random, family)
    traits = [] if variable.name == "same" else [f"{variable.name} variable"]
    first_order = random.random() < 0.3
    old = [f"{letter}{k + 1}" for k in range(len(terms)) for letter in ("up" if first_order else "u")]
    lines = ["variable x", f"let r = {variable.old}", f"let A = {family.outer}", f"let B = {family.inner}"]
    if first_order or len(terms) > 1 or random.random() < 0.5:
        gauge = Gauge(random, family, unit, analytic)
        new = [f"Y{k + 1}" for k in range(len(old))]
        lines.append(f"unknowns {', '.join(new)}")
        lines += [f"let {name} = {value}" for name, value in zip(old, gauge.apply(new))]
        traits += ["first order" if first_order else "gauge", *sorted(gauge.traits)]
    else:
        lines.append(f"unknowns {old[0]}")
    for k, term in enumerate(terms, 1):
        slope = f"u{k}'/r'"
        if first_order:
            lines.append(f"equation ({family.slope_scale})*{slope} = p{k}")
            slope = f"p{k}/({family.slope_scale})"
        lines.append(f"equation A*(B*{slope})'/r' + ({term})*u{k} = 0")
    lines += [f"boundary {end} {condition}" for end, condition in zip(variable.ends, family.conditions)]
    return "\n".join(lines) + "\n", traits
