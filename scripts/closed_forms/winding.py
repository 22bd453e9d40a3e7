"""All zeros of an entire function in a rectangle, by the argument principle and bisection, in doubles."""
import cmath
import math
from collections.abc import Callable

from .problems import Window

# The function may carry a positive factor that keeps it from overflowing.
Function = Callable[[complex], complex]
MOST_VALUES = 150_000


class Unresolved(Exception):
    """Doubles do not part these zeros, or tell them from the contour."""


class ZeroFinder:
    def __init__(self, function: Function, step: Callable[[complex], float]) -> None:
        """`step` is a length over which the function's exponentials turn by less than a radian."""
        self.function, self.step, self.values = function, step, 0

    def value(self, z: complex) -> complex:
        self.values += 1
        value = self.function(z)
        if self.values > MOST_VALUES or value == 0 or not cmath.isfinite(value):
            raise Unresolved
        return value

    def turn(self, a: complex, at_a: complex, b: complex, at_b: complex) -> float:
        middle = (a + b) / 2
        if middle in (a, b):
            raise Unresolved
        value = self.value(middle)
        if abs(b - a) < self.step(middle) and max(abs(value / at_a - 1), abs(at_b / value - 1)) < 0.5:
            return cmath.phase(at_b / at_a)
        return self.turn(a, at_a, middle, value) + self.turn(middle, value, b, at_b)

    def count(self, box: Window) -> int:
        corners = [complex(box.left, box.bottom), complex(box.right, box.bottom), complex(box.right, box.top),
                   complex(box.left, box.top)]
        values = [self.value(corner) for corner in corners]
        turns = sum(self.turn(corners[k - 1], values[k - 1], corners[k], values[k]) for k in range(4))
        return round(turns / (2 * math.pi))

    def by_secants(self, box: Window) -> complex | None:
        size = box.right - box.left
        a = complex(box.left + box.right, box.bottom + box.top) / 2
        b, at_a = a + 0.01 * size, self.function(a)
        for _ in range(40):
            at_b = self.function(b)
            if at_b == at_a:
                return None
            a, at_a, b = b, at_b, b - at_b * (b - a) / (at_b - at_a)
            if not box.distance(b) < 0:
                return None
            if abs(b - a) < 1e-9 * size:
                return b
        return None

    def zeros(self, box: Window, count: int) -> list[complex]:
        if count == 0:
            return []
        if count == 1 and (zero := self.by_secants(box)) is not None:
            return [zero]
        width, height = box.right - box.left, box.top - box.bottom
        share = 0.4871  # so that no cut falls on an axis
        if width > height:
            cut = box.left + share * width
            parts = Window(box.left, cut, box.bottom, box.top), Window(cut, box.right, box.bottom, box.top)
        else:
            cut = box.bottom + share * height
            parts = Window(box.left, box.right, box.bottom, cut), Window(box.left, box.right, cut, box.top)
        counts = [self.count(part) for part in parts]
        if sum(counts) != count or min(counts) < 0:
            raise Unresolved
        return self.zeros(parts[0], counts[0]) + self.zeros(parts[1], counts[1])
