"""Equations A (B u')' + (E - V) u = 0 that reduce to hypergeometric ones, with random parameters."""
import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from random import Random

from mpmath import mp

from .spectra import Number, Tower, exact, hypergeometric_towers, levels


class Kind(Enum):
    WAVE = 1  # E is omega^2, and the towers hold omega
    LEVELS = 2  # the towers hold E, which rises without end
    BOUND = 3  # the towers hold E, below a continuum
    DECAYING = 4  # E is omega, and the towers fall through the lower half plane


@dataclass(frozen=True)
class Channel:
    potential: str
    towers: list[Tower]
    threshold: Number = mp.inf


@dataclass(frozen=True)
class Family:
    """Channels of one family share the interval and the conditions, so they can be coupled."""
    kind: Kind
    ends: tuple[float, float]
    conditions: tuple[str, str]
    channel: Callable[[], Channel]
    outer: str = "1"  # A
    inner: str = "1"  # B
    # S for which u and S u' are equally large at both ends, so that mixing them leaves the conditions alone.
    slope_scale: str = "1"
    natural: bool = False  # whether the coefficients are not rational


def decades(random: Random, low: float, high: float) -> Fraction:
    """A number of three digits between 10^low and 10^high."""
    return Fraction(f"{10 ** random.uniform(low, high):.2e}")


def near_resonance(random: Random, low: int, high: int) -> Fraction:
    """A multiple of 1/2 between low and high, or a number just above or below one."""
    offset = Fraction(0) if random.random() < 0.3 else random.choice([-1, 1]) * decades(random, -12, -2)
    return Fraction(random.randint(2 * low, 2 * high), 2) + offset


def square(random: Random, negative: float) -> Fraction:
    """The square of an exponent, which is imaginary with this probability."""
    if random.random() < negative:
        return -decades(random, -6, 4)
    return near_resonance(random, 0, 4) ** 2 if random.random() < 0.5 else decades(random, -4, 2)


def poschl_teller(random: Random, natural: bool = False) -> Family:
    def channel() -> Channel:
        s2 = square(random, 0.5)
        s, shape = mp.sqrt(exact(s2)), "sech(r)^2" if natural else "(1 - r^2)"
        towers = hypergeometric_towers([0.5 + s, 0.5 - s], step=1, lower_slope=1, horizons=2)
        return Channel(f"({Fraction(1, 4) - s2})*{shape}", towers)

    if natural:
        return Family(Kind.WAVE, (-math.inf, math.inf), ("ingoing", "outgoing"), channel, natural=True)
    return Family(Kind.WAVE, (-1, 1), ("ingoing", "outgoing"), channel, "1 - r^2", "1 - r^2", "1 - r^2")


def rosen_morse(random: Random) -> Family:
    def channel() -> Channel:
        s = near_resonance(random, 1, 6) if random.random() < 0.4 else decades(random, -1, 2)
        tilt = Fraction(f"{float(s * s * decades(random, -4, -0.1)):.2e}")
        tower = levels(lambda n: -exact((s - n) ** 2 + (tilt / (s - n)) ** 2),
                       lambda n: n < s and (s - n) ** 2 > tilt)
        return Channel(f"-({s * (s + 1)})*(1 - r^2) + ({2 * tilt})*r", [tower], -2 * exact(tilt))

    return Family(Kind.BOUND, (-1, 1), ("vanishing", "vanishing"), channel, "1 - r^2", "1 - r^2", "1 - r^2")


def eckart(random: Random, natural: bool = False) -> Family:
    def channel() -> Channel:
        first = 2 + decades(random, -3, 0.5)
        pull = Fraction(f"{float(first ** 2 * (1 + decades(random, -1, 2))):.3e}")
        tower = levels(lambda n: -exact((first + n) ** 2 + (pull / (first + n)) ** 2),
                       lambda n: (first + n) ** 2 < pull)
        core, coth = ("1/sinh(r)^2", "1/tanh(r)") if natural else ("(r^2 - 1)", "r")
        return Channel(f"({first * (first - 1)})*{core} - ({2 * pull})*{coth}", [tower], -2 * exact(pull))

    conditions = ("vanishing", "vanishing")
    if natural:
        return Family(Kind.BOUND, (0, math.inf), conditions, channel, slope_scale="tanh(r)", natural=True)
    return Family(Kind.BOUND, (1, math.inf), conditions, channel, "r^2 - 1", "r^2 - 1", "(r^2 - 1)/r")


def morse(random: Random, natural: bool = False) -> Family:
    """Its bound states, or the waves that leave on the open side."""
    waves = random.random() < 0.6

    def channel() -> Channel:
        depth = near_resonance(random, 1, 5) if random.random() < 0.4 else decades(random, -2, 1)
        if waves and random.random() < 0.5:
            depth = -depth
        y = f"({decades(random, -1, 1)})*" + ("exp(r)" if natural else "r")
        potential = f"({y})^2 - ({2 * depth + 1})*{y}"
        if waves:
            return Channel(potential, hypergeometric_towers([-exact(depth)], 1, lower_slope=2, horizons=1))
        return Channel(potential, [levels(lambda n: -exact(depth - n) ** 2, lambda n: n < depth)], mp.zero)

    kind, conditions = (Kind.WAVE, "ingoing") if waves else (Kind.BOUND, "vanishing")
    if natural:
        return Family(kind, (-math.inf, math.inf), (conditions, "vanishing"), channel, natural=True)
    return Family(kind, (0, math.inf), (conditions, "vanishing"), channel, "r", "r", "r")


def btz(random: Random) -> Family:
    def channel() -> Channel:
        nu2 = square(random, 0) + Fraction(random.choice([0, 1]))
        k2 = -square(random, 0.7)
        delta, k = 1 + mp.sqrt(exact(nu2)), mp.sqrt(-exact(k2))
        towers = hypergeometric_towers([delta + k, delta - k], step=2, lower_slope=1, horizons=1)
        return Channel(f"(r^2 - 1)*(({k2})/r^2 + ({nu2 - 1}))", towers)

    return Family(Kind.WAVE, (1, math.inf), ("ingoing", "vanishing"), channel,
                  "(r^2 - 1)/r", "r*(r^2 - 1)", "(r^2 - 1)/r")


def static_potential(f: str, dimension: int, multipole: int, mass2: Fraction) -> str:
    return f"({f})*({multipole * (multipole + dimension - 2)}/r^2 + ({mass2}))"


def de_sitter(random: Random) -> Family:
    d = random.randint(3, 5)

    def channel() -> Channel:
        multipole, nu2 = random.choice([0, 0, 1, 2, 3, 10]), square(random, 0.3)
        centre, nu = multipole + mp.mpf(d) / 2, mp.sqrt(exact(nu2))
        towers = hypergeometric_towers([centre + nu, centre - nu], step=2, lower_slope=1, horizons=1)
        return Channel(static_potential("1 - r^2", d, multipole, Fraction(d * d, 4) - nu2), towers)

    return Family(Kind.WAVE, (0, 1), ("vanishing", "outgoing"), channel,
                  f"(1 - r^2)/r^{d - 1}", f"r^{d - 1}*(1 - r^2)", "r*(1 - r^2)")


def anti_de_sitter(random: Random) -> Family:
    d = random.randint(3, 5)

    def channel() -> Channel:
        multipole, nu2 = random.choice([0, 0, 1, 2, 3, 10]), square(random, 0)
        lowest = multipole + mp.mpf(d) / 2 + mp.sqrt(exact(nu2))
        return Channel(static_potential("1 + r^2", d, multipole, nu2 - Fraction(d * d, 4)),
                       [levels(lambda n: (lowest + 2 * n) ** 2)])

    return Family(Kind.LEVELS, (0, math.inf), ("vanishing", "vanishing"), channel,
                  f"(1 + r^2)/r^{d - 1}", f"r^{d - 1}*(1 + r^2)", "r")


def oscillator(random: Random) -> Family:
    """On the line or radial, and sunk so that some levels may be negative."""
    radial = random.random() < 0.4

    def channel() -> Channel:
        g, multipole = decades(random, -1, 1), random.randint(0, 4)
        floor = g * near_resonance(random, 0, 6) if random.random() < 0.6 else Fraction(0)
        if radial:
            tower = levels(lambda n: exact(g * (4 * n + 2 * multipole + 3) - floor))
            return Channel(f"({g * g})*r^2 + {multipole * (multipole + 1)}/r^2 - ({floor})", [tower])
        tower = levels(lambda n: exact(g * (2 * n + 1) - floor))
        return Channel(f"({g * g})*(r - ({Fraction(random.randint(-8, 8), 4)}))^2 - ({floor})", [tower])

    if radial:
        return Family(Kind.LEVELS, (0, math.inf), ("vanishing", "vanishing"), channel, "1/r^2", "r^2", "r")
    return Family(Kind.LEVELS, (-math.inf, math.inf), ("vanishing", "vanishing"), channel)


def complex_oscillator(random: Random) -> Family:
    """A parabolic barrier, or a well with a complex spring."""
    barrier = random.random() < 0.5

    def channel() -> Channel:
        real = Fraction(0) if barrier else decades(random, -0.3, 0.5)
        imaginary = decades(random, -1, 0)
        g = mp.mpc(exact(real), -exact(imaginary))
        return Channel(f"({real} - ({imaginary})*I)^2*r^2", [levels(lambda n: g * (2 * n + 1))])

    condition = "outgoing" if barrier else "vanishing"
    return Family(Kind.DECAYING, (-math.inf, math.inf), (condition, condition), channel)


def coulomb(random: Random) -> Family:
    def channel() -> Channel:
        charge = decades(random, -1, 1)
        spin = Fraction(random.randint(0, 4)) if random.random() < 0.7 else decades(random, -3, 0.7)
        tower = levels(lambda n: -exact(charge / (n + spin + 1)) ** 2)
        return Channel(f"({spin * (spin + 1)})/r^2 - ({2 * charge})/r", [tower], mp.zero)

    return Family(Kind.BOUND, (0, math.inf), ("vanishing", "vanishing"), channel, "1/r^2", "r^2", "r/(1 + r)")


RATIONAL: dict[str, Callable[[Random], Family]] = {
    "poschl_teller": poschl_teller, "rosen_morse": rosen_morse, "eckart": eckart, "morse": morse, "btz": btz,
    "de_sitter": de_sitter, "anti_de_sitter": anti_de_sitter, "oscillator": oscillator,
    "complex_oscillator": complex_oscillator, "coulomb": coulomb,
}
NATURAL: dict[str, Callable[[Random], Family]] = {
    "natural_poschl_teller": lambda random: poschl_teller(random, natural=True),
    "natural_morse": lambda random: morse(random, natural=True),
    "natural_eckart": lambda random: eckart(random, natural=True),
}
