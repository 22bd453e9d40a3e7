"""Metamorphic wrappers: changes to a solved problem whose effect on its zeros is known."""
import math
import re
from dataclasses import replace
from fractions import Fraction
from random import Random

from .families import NATURAL, RATIONAL, decades
from .layered import LAYERED, attempt_layered, signed
from .problems import Problem, Request, Window, attempt
from .spectra import exact


def rewritten(problem: Problem, trait: str, text: str) -> Problem:
    return replace(problem, traits=[*problem.traits, trait], text=text)


def ends_of(problem: Problem) -> list[Fraction | float]:
    words = re.findall(r"^boundary (\S+)", problem.text, re.MULTILINE)
    return sorted(float(word) if "infinity" in word else Fraction(word) for word in words)


def with_idle_if(random: Random, problem: Problem) -> Problem:
    """Doubles the first equation above some point."""
    low, high = ends_of(problem)
    scale = re.search(r"^let r = .*/\(-?([\d/]+)\)", problem.text, re.MULTILINE)
    unit = Fraction(scale[1] if scale else 1)  # of x
    if math.isfinite(low) and math.isfinite(high):
        place = low + (high - low) * Fraction(random.randint(1, 99), 100)
    elif math.isfinite(low) or math.isfinite(high):
        end = low if math.isfinite(low) else high
        place = end + (1 if end == low else -1) * unit * decades(random, -2, 1)
    else:
        place = unit * signed(random, -2, 1)
    text = re.sub(r"^equation (.*) = 0$", rf"equation if(x < {place}, 1, 2)*(\1) = 0", problem.text, count=1,
                  flags=re.MULTILINE)
    return rewritten(problem, "idle if", text)


def with_shifted_variable(random: Random, problem: Problem) -> Problem:
    shift = signed(random, 0, 11)
    head, body = problem.text.split("\n", 1)
    body = re.sub(r"\bx\b", f"(x - ({shift}))", body)
    body = re.sub(r"^(boundary|jump) ([-\d/]+) ", lambda found: f"{found[1]} {Fraction(found[2]) + shift} ",
                  body, flags=re.MULTILINE)
    return rewritten(problem, "shifted variable", f"{head}\n{body}")


def with_moved_frequency(problem: Problem, trait: str, scale: Fraction, shift: Fraction) -> Problem:
    """The new frequency is scale times the old, plus shift."""
    request = problem.request
    if old := request.window:
        request = Window(*(float(scale * Fraction(edge) + shift) for edge in (old.left, old.right)),
                         *(float(scale * Fraction(edge)) for edge in (old.bottom, old.top))).request()
    elif request.option == "near":
        request = Request("near", f"({request.value})*({scale}) + ({shift})")
    text = re.sub(r"\bomega\b", f"((omega - ({shift}))/({scale}))", problem.text)
    zeros = [exact(scale) * z + exact(shift) for z in problem.zeros]
    return replace(rewritten(problem, trait, text), request=request, zeros=zeros)


def with_scaled_frequency(random: Random, problem: Problem) -> Problem:
    return with_moved_frequency(problem, "scaled frequency", decades(random, -6, 6), Fraction(0))


def with_shifted_frequency(random: Random, problem: Problem) -> Problem:
    """Undamped modes are in order of |Re omega|, so a shift would bring in some that are not known."""
    if problem.request.option == "modes" and any(z.imag == 0 for z in problem.zeros):
        return problem
    size = sorted(abs(complex(z)) for z in problem.zeros)[:3][-1] or 1
    shift = Fraction(f"{size * float(signed(random, -2, 1.5)):.2e}")
    moved = with_moved_frequency(problem, "shifted frequency", Fraction(1), shift)
    return replace(moved, digits=problem.digits + 2)  # the digits are relative to the shifted modes


WRAPPERS = [with_idle_if, with_shifted_variable, with_scaled_frequency, with_shifted_frequency]


def generate_wide(seed: int) -> Problem:
    """Any family, often among unrelated fields, under any of the wrappers."""
    random = Random(seed)
    name = random.choice([*RATIONAL, *NATURAL, *[*LAYERED] * 4])
    fields, analytic = random.choice([1] * 6 + [2, 2, 3, 4]), random.random() < 0.3
    problem = None
    while problem is None:
        problem = (attempt_layered(random, name, fields) if name in LAYERED
                   else attempt(random, name, analytic, fields))
    for wrapper in WRAPPERS:
        if random.random() < 0.25:
            problem = wrapper(random, problem)
    return problem
