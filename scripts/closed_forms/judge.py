"""Compares the JSON of `qnm` with the exact zeros: the list as a set, and each error bound."""
import re
from dataclasses import dataclass
from typing import Any

from mpmath import mp

from .problems import Problem, Window, rank
from .spectra import SAME, Number, same


class Wrong(Exception):
    pass


@dataclass(frozen=True)
class Listed:
    omega: Number
    error: Number
    multiplicity: int
    growing: bool | None  # of a frequency


def parse_complex(text: str) -> Number:
    parts = re.findall(r"([+-]?[\d.]+(?:e[+-]?\d+)?)(\*I)?", text)
    if "".join(number + unit for number, unit in parts) != text:
        raise Wrong(f"cannot read the number {text}")
    return sum((mp.mpc(0, number) if unit else mp.mpc(number) for number, unit in parts), mp.mpc(0))


def show(z: Number) -> str:
    return str(mp.nstr(z, 12))


def take_zeros(mode: Listed, remaining: list[Number]) -> Number:
    """Removes the exact zeros that this mode stands for, and returns one of them."""
    def distance(z: Number) -> Number:
        return abs(z - mode.omega)

    remaining.sort(key=distance)
    taken = remaining[:mode.multiplicity]
    del remaining[:mode.multiplicity]
    if len(taken) < mode.multiplicity:
        raise Wrong(f"{show(mode.omega)} is one mode too many")
    for count, z in enumerate(taken):
        if distance(z) > mode.error + SAME:
            claim = f"multiplicity {mode.multiplicity}" if count else f"an error of {mp.nstr(mode.error, 2)}"
            raise Wrong(f"{show(mode.omega)} claims {claim}, but is {mp.nstr(distance(z), 2)} from "
                        f"the nearest zero left, {show(z)}")
    if any(same(z, other) for z in taken for other in remaining):
        raise Wrong(f"{show(mode.omega)} has a multiplicity above {mode.multiplicity}")
    height = max(z.imag for z in taken)
    if mode.growing and height < SAME or mode.growing is False and height > 3 * mode.error:
        raise Wrong(f"{show(mode.omega)} has growing = {mode.growing}")
    return taken[0]


def precedes(option: str, z: Number, other: Number, error: Number) -> bool:
    """Whether z comes before the other in the list, by more than the error leaves in doubt."""
    (first, second), (other_first, other_second) = rank(option, z), rank(option, other)
    return bool(second < other_second - error if same(first, other_first) else first < other_first - error)


def where_lost(z: Number, result: dict[str, Any]) -> str:
    """No zero of these problems is on a cut, and each has a bound on its growth, so neither place excuses."""
    def holds(area: dict[str, Any]) -> bool:
        return Window(*area["re"], *area["im"]).distance(complex(z)) <= 0

    for area in result["left_out"]:
        if holds(area):
            return f"left out as {area['reason']}"
    return "inside the region counted" if result["counted"] and holds(result["counted"]) else "not searched"


def required(problem: Problem, remaining: list[Number], found: list[Number],
             modes: list[Listed]) -> list[Number]:
    """The zeros that are not listed and should be."""
    request = problem.request
    if request.window:
        strays = [z for z in found if request.window.distance(complex(z)) > 0]
        if strays:
            raise Wrong(f"{show(strays[0])} is outside the window")
        return [z for z in remaining if request.window.distance(complex(z)) < 0]
    if request.option == "near" and modes:
        return []  # a guess beside a close pair may give both
    count = 1 if request.option == "near" else int(request.value)
    if len(modes) != count:
        raise Wrong(f"{len(modes)} modes are listed, not {count}")
    for k in range(1, count):
        if precedes(request.option, found[k], found[k - 1], 2 * (modes[k].error + modes[k - 1].error)):
            raise Wrong(f"{show(found[k])} is listed after {show(found[k - 1])}")
    return [z for z in remaining if precedes(request.option, z, found[-1], 4 * modes[-1].error)]


def judge(problem: Problem, result: dict[str, Any], complete: bool) -> None:
    """Raises Wrong. What is listed must be right in any case; the rest, if it claims to be complete."""
    modes = [Listed(parse_complex(mode["omega"]), mp.mpf(mode["error"]), mode["multiplicity"],
                    None if "eigenvalue" in result else mode["growing"]) for mode in result["modes"]]
    remaining = list(problem.zeros)
    # Two close modes may print alike, and then the nearer zero is that of the smaller error.
    by_error = sorted(range(len(modes)), key=lambda k: float(modes[k].error))
    taken = {k: take_zeros(modes[k], remaining) for k in by_error}
    found = [taken[k] for k in range(len(modes))]
    if not complete:
        return
    for mode, z in zip(modes, found):
        if z != 0 and mode.error > mp.mpf(10) ** -problem.digits * (abs(z) + mode.error):
            raise Wrong(f"{show(z)} has the error {mp.nstr(mode.error, 2)}, short of {problem.digits} digits")
    if result["mirror_images_omitted"]:
        def is_image(z: Number) -> bool:
            return bool(z.real < 0) and any(same(-z.conjugate(), other) for other in problem.zeros)

        window = problem.request.window
        remaining = [z for z in remaining
                     if not is_image(z) or window and window.distance(-complex(z).conjugate()) > 0]
    missed = required(problem, remaining, found, modes)
    if missed:
        z = min(missed, key=lambda z: rank(problem.request.option, z))
        raise Wrong(f"{show(z)} is missing ({where_lost(z, result)})")
