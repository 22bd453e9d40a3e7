"""The spectral method of Langlois, Noui and Roussille for the polar Schwarzschild system, rs = 1 and l = 2.

With Y = exp(I omega r) r^(2 I omega) (r - 1)^(-I omega) (f1, f2 r^2/(r - 1)) and u = 2/r - 1, both f are
Chebyshev series in u. The leading Chebyshev coefficients of the equations give a quadratic eigenproblem,
solved as a pencil of twice the size.
Prints the seconds that the two solves take, for N = 30 and 60, without their assembly.
"""
import time
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy.linalg import eigvals

FUNDAMENTAL = 0.747343 - 0.177925j


def coefficients(r: Any) -> list[Any]:
    """df/dr = (A0 + A1 omega + A2 omega^2) f, each A with the indices [row, column, point]."""
    zero, gauge, common = 0 * r, r**2 / (r - 1), 3 + 4 * r
    weights = np.array([[1 + zero, gauge], [1 / gauge, 1 + zero]]) / common
    static = np.array([[3 / (r * (r - 1)), 6j * (1 + 2 * r) / r**2],
                       [0.5j * r * (9 + 8 * r - 16 * r**2) / (r - 1)**2, -(3 + 7 * r) / (r * (r - 1))]])
    quadratic = np.array([[-2 * r**3 / (r - 1), 2j * r], [2j * r**5 / (r - 1)**2, 2 * r**3 / (r - 1)]])
    slope = 2 / r - 1 / (r - 1)
    phase = -1j * (1 + slope)
    return [static * weights - np.array([[zero, zero], [zero, slope]]),
            np.array([[phase, zero], [zero, phase]]), quadratic * weights]


def pencil(degree: int) -> tuple[Any, Any]:
    nodes = degree + 8  # enough to interpolate the equations exactly
    u = np.cos(np.pi * (np.arange(nodes) + 0.5) / nodes)
    r = 2 / (u + 1)
    series: Any = chebyshev
    values = series.chebvander(u, degree)
    slopes = series.chebvander(u, degree - 1) @ series.chebder(np.eye(degree + 1))
    scale = ((r - 1) * (3 + 4 * r) / r**3)[:, None]  # clears the denominators
    p0, p1, p2 = (np.block([[-scale * a[i, j][:, None] * values for j in range(2)] for i in range(2)])
                  for a in coefficients(r))
    p0 = p0 + np.kron(np.eye(2), scale * (-2 / r**2)[:, None] * slopes)
    to_series = np.kron(np.eye(2), np.linalg.inv(series.chebvander(u, nodes - 1))[:degree + 1])
    p0, p1, p2 = to_series @ p0, to_series @ p1, to_series @ p2
    one = np.eye(len(p0))
    return np.block([[p0, p1], [0 * one, one]]), np.block([[0 * one, -p2], [one, 0 * one]])


def main() -> None:
    pencils = [pencil(30), pencil(60)]
    times = []
    for _ in range(5):
        start = time.perf_counter()
        spectra = [eigvals(a, b) for a, b in pencils]
        times.append(time.perf_counter() - start)
    assert all(np.nanmin(abs(spectrum - FUNDAMENTAL)) < 1e-5 for spectrum in spectra)
    print(sorted(times)[2])


if __name__ == "__main__":
    main()
