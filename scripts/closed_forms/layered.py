"""Problems in layered media, over many decades of each parameter."""
import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from random import Random

from mpmath import mp

from .disguises import small
from .families import decades
from .media import Bump, Determinant, End, Layer, Medium, zeros_in
from .problems import REACH, Problem, Request, Window, decimal, rank
from .spectra import Number
from .winding import Unresolved

OPEN = End(is_open=True)


def signed(random: Random, low: float, high: float) -> Fraction:
    return random.choice([-1, 1]) * decades(random, low, high)


def wall(random: Random) -> End:
    return End(robin=random.choice([None, Fraction(0), decades(random, -6, 2), -decades(random, -6, 1.3)]))


def cut_up(random: Random) -> list[Layer]:
    """The unit interval, in layers of which some are very thin."""
    edges = {Fraction(0), Fraction(1)}
    for _ in range(random.randint(0, 3)):
        edge = Fraction(random.randint(5, 90), 100)
        edges |= {edge, edge + decades(random, -7, -1.1)} if random.random() < 0.4 else {edge}
    ordered = sorted(edges)
    return [Layer(start, end) for start, end in zip(ordered, ordered[1:])]


def steps(random: Random, left: End, right: End) -> Medium:
    def filled(layer: Layer) -> Layer:
        height = Fraction(f"{float(signed(random, -4, 1.5) / (layer.end - layer.start)):.2e}")
        return replace(layer, potential=height) if random.random() < 0.7 else layer

    return Medium([filled(layer) for layer in cut_up(random)], left, right)


def jumps(random: Random, left: End, right: End) -> Medium:
    layers = [replace(layer, delta=signed(random, -4, 1.5)) if layer.end < 1 or right.is_open else layer
              for layer in cut_up(random)]
    return Medium(layers, left, right)


def refraction(random: Random, left: End, right: End) -> Medium:
    return Medium([replace(layer, index=decades(random, -1, 1.5)) for layer in cut_up(random)], left, right)


def bumps(random: Random, left: End, right: End) -> Medium:
    medium = steps(random, left, right)
    if right.is_open and random.random() < 0.5:
        return replace(medium, outer_bump=Bump(decades(random, -1, 1.5), 1 + decades(random, -1, 2.5)))
    k = random.randrange(len(medium.layers))
    layer = medium.layers[k]
    centre = layer.start + (layer.end - layer.start) * Fraction(random.randint(1, 9), 10)
    bumped = replace(layer, bump=Bump(decades(random, -1, 3), centre))
    return replace(medium, layers=[*medium.layers[:k], bumped, *medium.layers[k + 1:]])


def marginal(random: Random, left: End, right: End) -> Medium:
    """A delta function, in which D is linear, is tuned until a zero is nearly at the origin."""
    layers = steps(random, left, right).layers
    middle = (layers[0].start + layers[0].end) / 2

    def with_delta(delta: Fraction) -> Medium:
        parts = [replace(layers[0], end=middle, delta=delta), replace(layers[0], start=middle)]
        return Medium(parts + layers[1:], left, right)

    without, with_one = (Determinant(with_delta(Fraction(k)), precise=True)(mp.mpc(0)) for k in (0, 1))
    critical = Fraction(f"{float((without / (without - with_one)).real):.12e}")
    return with_delta(critical + signed(random, -8, -2))


LAYERED: dict[str, Callable[[Random, End, End], Medium]] = {
    "steps": steps, "jumps": jumps, "refraction": refraction, "bumps": bumps, "marginal": marginal}


def choose_region(random: Random, media: list[Medium]) -> tuple[Window, str]:
    """Where the zeros are sought, and the option whose first answers all lie there, or `window`."""
    length = max(medium.length for medium in media)
    if not media[0].is_open:
        top = (random.uniform(1.5, 6) * math.pi / length) ** 2
        low = min(medium.lowest_level() for medium in media) - 1 / length ** 2
        if low < -1e6 * top:
            return Window(-top, top, -top / 3, top / 2), "window"
        return Window(low, top, -top / 3, top / 2), "lowest"
    damping = random.uniform(0.5, 4) / length
    if all(layer.index == 1 for medium in media for layer in medium.layers) and random.random() < 0.8:
        longest = 2000 / length  # of the contour
        while (reach := max(medium.reach(damping) for medium in media)) > longest and damping > 0.1 / length:
            damping *= 0.8
        if reach <= longest:
            above = max(medium.reach(0) for medium in media)
            return Window(-reach - 1, reach + 1.1, -damping, above + 1), "modes"
    left = random.choice([-1, -1, 0.1, 30]) * random.uniform(0.3, 3) / length
    edges = left, left + random.uniform(4, 20) / length, -damping, random.uniform(0.3, 5) / length
    return Window(*(decimal(edge, 0.1 / length) for edge in edges)), "window"


def choose_request(random: Random, zeros: list[Number], region: Window, option: str) -> Request:
    """Raises Unresolved where the answer would hang on a close call."""
    rough = sorted(map(complex, zeros), key=lambda z: rank(option, z))
    size = min(region.right - region.left, region.top - region.bottom)
    if not rough or any(abs(a - b) < 1e-6 * abs(a) for k, a in enumerate(rough) for b in rough[:k]):
        raise Unresolved
    if random.random() < 0.1:
        target = random.choice(rough)
        gap = min([-region.distance(target), *(abs(z - target) for z in rough if z != target)])
        guess = target + 0.1 * gap * complex(random.uniform(-1, 1), random.uniform(-1, 1))
        return Request("near", f"{guess.real!r}{guess.imag:+}*I")
    if option != "window":
        unmirrored = [z for z in rough if option != "modes" or z.real >= 0]
        return Request(option, str(random.randint(1, min(len(unmirrored), REACH))))
    if any(-region.distance(z) < 1e-3 * size for z in rough):
        raise Unresolved
    return region.request()


def well(bump: Bump) -> str:
    return f"({-2 * bump.rate ** 2})*sech(({bump.rate})*(r - ({bump.centre})))^2"


class Writer:
    """The file for some media side by side, in a random unit of length and a random gauge."""

    def __init__(self, random: Random, media: list[Medium]) -> None:
        self.random, self.media = random, media
        self.unit = decades(random, -6, 6) if random.random() < 0.4 else Fraction(1)
        self.traits = ["unit of length"] * (self.unit != 1) + [f"{len(media)} fields"] * (len(media) > 1)
        self.tables: dict[str, str] = {}

    def bump_in(self, layer: Layer, bump: Bump) -> str:
        width = layer.end - layer.start
        if bump.rate * width > 6 or width < 0.01 or self.random.random() < 0.4:
            return well(bump)
        name = f"bump{len(self.tables) + 1}.txt"
        places = [layer.start + width * Fraction(k, 200) for k in range(201)]
        values = [-2 * (float(bump.rate) / math.cosh(bump.rate * (x - bump.centre))) ** 2 for x in places]
        self.tables[name] = "".join(f"{float(x)!r} {float(value)!r}\n" for x, value in zip(places, values))
        self.traits.append("table")
        return f'table("{name}", 2, r)'

    def coefficient(self, medium: Medium) -> str:
        energy = "omega^2" if medium.is_open else "omega"
        pieces = [(Fraction(0), energy)] * medium.left.is_open
        for layer in medium.layers:
            bump = f" - {self.bump_in(layer, layer.bump)}" if layer.bump else ""
            pieces.append((layer.end, f"({layer.index ** 2})*{energy} - ({layer.potential}){bump}"))
        text = energy + (f" - {well(medium.outer_bump)}" if medium.outer_bump else "")
        if not medium.right.is_open:
            text = pieces.pop()[1]
        for end, formula in reversed(pieces):
            text = f"if(r < {end}, {formula}, {text})"
        return text

    def gauge(self) -> str:
        """A factor that is smooth and bounded, with its inverse, so that the jumps keep their form."""
        bounded = f"({small(self.random) / 5})/(r^2 + 1)"
        trait, factor = self.random.choice([
            ("", "1"), ("", "1"), ("gauge", f"(1 + {bounded})"),
            ("gauge with a root", f"sqrt(1 + {bounded})"),
            ("gauge with omega", f"exp(I*omega*{bounded}/10)")])
        self.traits += [trait] * bool(trait)
        return factor

    def boundary(self, side: int) -> str:
        ends = [medium.right if side > 0 else medium.left for medium in self.media]
        if ends[0].is_open:
            return f"boundary {'-' * (side < 0)}infinity outgoing"
        conditions = [f"u{k} = 0" if end.robin is None else f"u{k}'/r' = ({-side * end.robin})*u{k}"
                      for k, end in enumerate(ends, 1)]
        return f"boundary {self.unit * (side > 0)} where {', '.join(conditions)}"

    def jump(self, place: Fraction) -> str:
        size = 2 * len(self.media)
        rows = [[Fraction(i == j) for j in range(size)] for i in range(size)]
        for k, medium in enumerate(self.media):
            rows[2 * k + 1][2 * k] = sum((layer.delta for layer in medium.layers if layer.end == place),
                                         Fraction(0)) / self.unit
        matrix = ", ".join(f"[{', '.join(map(str, row))}]" for row in rows)
        return f"jump {place * self.unit} [{matrix}]"

    def text(self) -> str:
        numbers = range(1, len(self.media) + 1)
        lines = ["variable x", f"let r = x/({self.unit})", f"unknowns {', '.join(f'Y{k}' for k in numbers)}"]
        for k, medium in zip(numbers, self.media):
            lines += [f"let u{k} = {self.gauge()}*Y{k}",
                      f"equation u{k}''/r'^2 + ({self.coefficient(medium)})*u{k} = 0"]
        places = {layer.end for medium in self.media for layer in medium.layers if layer.delta}
        lines += [*map(self.jump, sorted(places)), self.boundary(-1), self.boundary(1)]
        return "\n".join(lines) + "\n"


def attempt_layered(random: Random, name: str, fields: int) -> Problem | None:
    open_ends = random.choice([(True, True), (False, True), (False, False)])
    media = [LAYERED[name](random, *(OPEN if is_open else wall(random) for is_open in open_ends))
             for _ in range(fields)]
    region, option = choose_region(random, media)
    try:
        zeros = [zero for medium in media for zero in zeros_in(medium, region)]
        request = choose_request(random, zeros, region, option)
    except Unresolved:
        return None
    if any(open_ends) and 0 in zeros:
        return None  # a constant, which neither comes nor goes
    writer = Writer(random, media)
    text = writer.text()
    digits = 7 if writer.tables else random.choice([8, 10, 10, 10, 14, 20])
    return Problem(name, writer.traits, text, request, digits, zeros, writer.tables)
