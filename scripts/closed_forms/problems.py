"""One seed's problem: a system file, a request, and the exact zeros that bear on it."""
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from random import Random

from mpmath import mp

from .disguises import write_system
from .families import NATURAL, RATIONAL, Channel, Kind, decades
from .spectra import Number, Tower, exact, mapped, same

# Requests stay among this many zeros, well inside the depth of the towers.
REACH = 8


@dataclass(frozen=True)
class Window:
    left: float
    right: float
    bottom: float
    top: float

    def distance(self, z: complex) -> float:
        """How far outside z is; negative inside."""
        return max(self.left - z.real, z.real - self.right, self.bottom - z.imag, z.imag - self.top)

    def request(self) -> "Request":
        return Request("window", f"{self.left!r}:{self.right!r},{self.bottom!r}:{self.top!r}", self)


@dataclass(frozen=True)
class Request:
    option: str  # modes, lowest, highest, window or near
    value: str
    window: Window | None = None


@dataclass(frozen=True)
class Problem:
    family: str
    traits: list[str]
    text: str
    request: Request
    digits: int
    zeros: list[Number]  # a multiple zero is repeated
    tables: dict[str, str] = field(default_factory=dict)  # the files that the text names

    def arguments(self) -> list[str]:
        return [f"--{self.request.option}={self.request.value}", f"--digits={self.digits}"]


def rank(option: str, z: Number) -> tuple[Number, Number]:
    """A list in answer to this option is sorted by the first number, and by the second where that ties."""
    if option in ("lowest", "highest"):
        return (z.real if option == "lowest" else -z.real), mp.zero
    return -z.imag, abs(z.real)


def distinct(zeros: list[Number], option: str) -> list[complex]:
    """The first zeros in order, with a cluster that few digits might not part taken as one."""
    result: list[complex] = []
    for z in sorted(map(complex, zeros), key=lambda z: rank(option, z)):
        if all(abs(z - other) > 1e-3 * abs(z) for other in result):
            result.append(z)
        if len(result) > 2 * REACH:
            break
    return result


def decimal(value: float, resolution: float) -> float:
    return round(value, 2 - Decimal(resolution).adjusted())


def gap_around(z: complex, zeros: list[Number], threshold: float) -> float:
    others = [abs(z - other) for other in map(complex, zeros) if abs(z - other) > 1e-3 * abs(z)]
    return min(*(others or [abs(z) or 1.0]), abs(z - threshold))


def is_complete(window: Window, towers: list[Tower]) -> bool:
    """Whether every endless tower has left the window for good by its last known zero."""
    tails = [[window.distance(complex(z)) for z in tower.zeros[-2:]] for tower in towers if tower.endless]
    return all(len(tail) == 2 and tail[1] > max(tail[0], 0) for tail in tails)


def choose_window(random: Random, first: list[complex], towers: list[Tower],
                  threshold: float) -> Request | None:
    zeros = [z for tower in towers for z in tower.zeros]
    start = random.randrange(len(first))
    inside = first[start:start + random.randint(1, 5)]
    gap = min(gap_around(z, zeros, threshold) for z in inside)
    size = max(gap, 0.2 * abs(inside[0] - inside[-1]))
    left, bottom, top = (size * random.uniform(0.1, 0.9) for _ in range(3))
    right = min(size, threshold - max(z.real for z in inside)) * random.uniform(0.1, 0.9)
    edges = (min(z.real for z in inside) - left, max(z.real for z in inside) + right,
             min(z.imag for z in inside) - bottom, max(z.imag for z in inside) + top)
    window = Window(*(decimal(edge, gap) for edge in edges))
    if not is_complete(window, towers) or any(abs(window.distance(complex(z))) < 1e-3 * gap for z in zeros):
        return None
    return window.request()


def choose_request(random: Random, order: str, towers: list[Tower], threshold: float) -> Request | None:
    """`threshold` is the least real number of a continuum, in which the other channels' levels are lost."""
    zeros = [z for tower in towers for z in tower.zeros]
    # Far enough below the continuum for a double to tell them apart.
    usable = [z for z in zeros if threshold - float(z.real) > 1e-9 * abs(complex(z))]
    first = distinct(usable, order)[:REACH]
    if not first:
        return None
    choice = random.random()
    if choice < 0.25:
        return choose_window(random, first, towers, threshold)
    if choice < 0.4:
        target = random.choice(first)
        gap = gap_around(target, zeros, threshold)
        guess = target + 0.1 * gap * complex(random.uniform(-1, 1), random.uniform(-1, 1))
        return Request("near", f"{decimal(guess.real, gap / 10)!r}{decimal(guess.imag, gap / 10):+}*I")
    unmirrored = [z for z in first if order != "modes" or z.real >= 0] or first
    return Request(order, str(random.randint(1, len(unmirrored))))


def choose_eigenvalue(random: Random, kind: Kind) -> tuple[str, str]:
    """E in terms of the frequency w, and the option that puts such a spectrum in order."""
    if kind == Kind.LEVELS:
        return random.choice([("w^2", "modes"), ("w", "lowest"), ("w", "lowest"), ("-w", "highest")])
    return {Kind.WAVE: ("w^2", "modes"), Kind.BOUND: ("w", "lowest"), Kind.DECAYING: ("w", "modes")}[kind]


def frequencies(channel: Channel, kind: Kind, eigenvalue: str, speed: Fraction) -> list[Tower]:
    scale = exact(speed) * (-1 if eigenvalue == "-w" else 1)
    if kind == Kind.LEVELS and eigenvalue == "w^2":
        positive = [mapped(tower, lambda level: scale * mp.sqrt(level)) for tower in channel.towers]
        return positive + [mapped(tower, lambda z: -z) for tower in positive]
    return [mapped(tower, lambda z: scale * z) for tower in channel.towers]


def attempt(random: Random, name: str, analytic: bool, fields: int | None = None) -> Problem | None:
    family = (RATIONAL | NATURAL)[name](random)
    speeds = [decades(random, -4, 4) if random.random() < 0.5 else Fraction(1)]
    for _ in range(fields - 1 if fields else random.random() < 0.25):
        ratios = [Fraction(1), Fraction(2), decades(random, 0, 0.7), decades(random, 0, 2.5)]
        speeds.append(speeds[0] * random.choice(ratios))
    channels = [family.channel() for _ in speeds]
    eigenvalue, order = choose_eigenvalue(random, family.kind)
    towers = [tower for channel, speed in zip(channels, speeds)
              for tower in frequencies(channel, family.kind, eigenvalue, speed)]
    threshold = min(float(channel.threshold * exact(speed)) for channel, speed in zip(channels, speeds))
    request = choose_request(random, order, towers, threshold)
    if request is None:
        return None
    terms = [eigenvalue.replace("w", f"(omega/({speed}))") + f" - ({channel.potential})"
             for channel, speed in zip(channels, speeds)]
    text, traits = write_system(random, family, terms, speeds[0], analytic)
    zeros = [mp.mpc(0) if same(z, 0) else z for tower in towers for z in tower.zeros]
    digits = random.choice([3, 6, 8, 10, 10, 10, 10, 12, 14, 16, 20, 30, 45])
    return Problem(name, ["coupled"] * (len(speeds) > 1) + traits, text, request, digits, zeros)


def generate(seed: int, analytic: bool = False) -> Problem:
    """With `analytic`, coefficients and gauges may hold roots, exponentials and logarithms."""
    random = Random(seed)
    name = random.choice([*RATIONAL, "poschl_teller", "btz", *([*NATURAL] * 3 if analytic else [])])
    while (problem := attempt(random, name, analytic)) is None:
        pass
    return problem
