"""Sources and time, against closed forms."""
import numpy
import pytest
import sympy
from mpmath import mp

from qnmasym import ComputeError, System, amplitude, source

x, omega = sympy.symbols("x omega")
u = sympy.Function("u")(x)
WALL = {0: "dirichlet", sympy.oo: "outgoing"}


def test_a_point_source_before_a_wall():
    system = System.from_sympy(u.diff(x, 2) + omega ** 2 * u - source(sympy.DiracDelta(x - 1)),
                               boundaries=WALL, reports={"wave": amplitude(u, sympy.oo)})
    result = system.response([2, 1 + 1j], digits=20)
    with mp.workdps(30):
        for row, w in zip(result, [mp.mpf(2), mp.mpc(1, 1)]):
            assert abs(row.reports["wave"].value + mp.sin(w) / w) <= row.reports["wave"].error < 1e-20
    assert list(result.to_pandas()["wave"]) == list(result.to_numpy()[:, 0])
    assert len(result.plot().lines) == 2
    profile = system.response_profile(2, points=10)
    exact = [-numpy.sin(2 * min(r, 1)) * numpy.exp(2j * max(r, 1)) / 2
             for r in map(float, profile.positions)]
    assert profile.to_numpy()["u"] == pytest.approx(exact, abs=1e-8)


def test_a_mode_is_an_error_with_the_other_rows():
    string = System("unknowns u\nequation u'' + omega^2*u = source(1)\nboundary 0 dirichlet\n"
                    "boundary 1 dirichlet\nreport middle = at(u, 1/2)")
    with pytest.raises(ComputeError) as failure:
        string.response([0, "pi"])
    static, mode = failure.value.partial
    assert complex(static.reports["middle"]) == pytest.approx(-1 / 8)
    assert "mode" in mode.note and not mode.reports


def test_an_echo():
    system = System.from_sympy(u.diff(x, 2) + omega ** 2 * u, boundaries=WALL)
    signal = system.evolve({u: sympy.exp(-(x - 8) ** 2)}, at=10, times=[2, 18], digits=6)
    assert signal.to_numpy()[:, 0] == pytest.approx([0.5, -0.5], abs=1e-6)
    assert signal[1].t == 18 and signal[1].values["u"].error < 1e-6
    assert len(signal.plot().lines) == 1
