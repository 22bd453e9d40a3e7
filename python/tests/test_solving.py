import pickle

import pytest
import sympy

from qnmasym import ComputeError, System

r, omega, length = sympy.symbols("r omega L")
u = sympy.Function("u")(r)


def test_reports_from_sympy():
    reports = {"pitch": sympy.re(omega) * length / sympy.pi,
               "slope": u.diff(r).subs(r, 0) / u.subs(r, length / 2)}
    system = System.from_sympy(u.diff(r, 2) + omega ** 2 * u, parameters={length: 2},
                               boundaries={0: "dirichlet", length: "dirichlet"}, reports=reports)
    mode, = system.modes(near=3 / length)
    assert float(mode.reports["pitch"]) == pytest.approx(1)
    assert complex(mode.reports["slope"]) == pytest.approx(float(sympy.pi / 2))
    table = system.sweep({length: [1, sympy.pi]}, 1).to_pandas()
    assert list(table["reports.pitch"]) == pytest.approx([1, 1])


def test_parameters_are_solved_for(barrier):
    spectrum = pickle.loads(pickle.dumps(barrier.modes(1, solve=sympy.re(omega) - 2, solve_for="V0")))
    assert float(spectrum.solved["V0"]) == pytest.approx(4.25)
    merged = barrier.modes(1, set={"V0": 0.2}, merge=True, solve_for="V0")
    assert (float(merged.solved["V0"]), merged[0].multiplicity) == (0.25, 2)
    least = barrier.modes(1, minimise="V0 - 4*re(omega)", vary="V0")
    assert float(least.solved["V0"]) == pytest.approx(4.25)
    with pytest.raises(ComputeError):
        barrier.modes(1, solve="im(omega) = 1", solve_for="V0")


def test_a_sweep_of_solutions_is_drawn():
    system = System("parameter L = 1, m = 0\nunknowns u\nequation u'' + (omega^2 - m^2)*u = 0\n"
                    "boundary 0 dirichlet\nboundary L dirichlet")
    curve = system.sweep({"m": [0, 3]}, near=3, solve="omega = 5", solve_for="L")
    line, = curve.plot().lines
    assert list(line.get_ydata()) == pytest.approx([float(sympy.pi / 5), float(sympy.pi / 4)])


def test_series(barrier):
    terms = barrier.modes(1, series={"V0": (1.25, 2)})[0].series["V0"]
    assert list(map(complex, terms)) == pytest.approx([1 - 0.5j, 0.5, -0.125])
