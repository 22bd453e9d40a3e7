import cmath

import pytest
import sympy
from sympy import Function, I, Piecewise, oo

from qnmasym import System

x, k, omega = sympy.symbols("x k omega")
u = Function("u")(x)


def test_a_ring_with_a_flux_has_shifted_levels():
    ring = System.from_sympy(u.diff(x, 2) + k*u, eigenvalue=k, periodic=(0, 2*sympy.pi, I))
    assert [complex(mode.omega) for mode in ring.modes(lowest=2)] == pytest.approx([1/16, 9/16])


def test_a_frequency_directs_the_waves_of_an_eigenvalue():
    """Pöschl-Teller: k (1 - k) sech^2 has the mode omega = 1 where k = I omega - n."""
    equation = u.diff(x, 2) + (omega**2 - k*(1 - k)/sympy.cosh(x)**2)*u
    system = System.from_sympy(equation, eigenvalue=k, parameters={omega: 1},
                               boundaries={-oo: "outgoing", oo: "outgoing"})
    assert complex(system.modes(near=0.1 + 0.9j)[0].omega) == pytest.approx(1j)


def test_a_step_keeps_the_flux():
    stiffness = Piecewise((4, x < sympy.Rational(1, 2)), (1, True))
    equation = sympy.Derivative(stiffness*u.diff(x), x) + omega**2*u
    system = System.from_sympy(equation, boundaries={0: "dirichlet", 1: "dirichlet"})
    mode = complex(system.modes(near=4.5)[0].omega)
    assert 2/cmath.tan(mode/4) + 1/cmath.tan(mode/2) == pytest.approx(0, abs=1e-8)


def test_layers_of_two_sizes_reduce_and_connect():
    system = System("layer 0, 1\nunknowns u\nequation u'''' = omega^2*u\nend\n"
                    "layer 1, infinity\nunknowns v\nequation v'' + omega^2*v = 0\nend\n"
                    "match 1 where below(u) = above(v), below(u'') = 0, below(u''') + above(v') = 0\n"
                    "boundary 0 where u = 0, u' = 0\nboundary infinity outgoing\n")
    assert [layer.matrix.shape for layer in system.reduce().layers] == [(4, 4), (2, 2)]
    connection = system.connect(1)
    assert connection.given == [1]
    assert abs(complex(connection.matrix[2][0])) == pytest.approx(1)  # all of the wave comes back
