from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
import sympy
from mpmath import mp

from qnmasym import ComputeError, InputError, System, systems


def test_every_digit_survives_a_low_precision(barrier):
    with mp.workdps(5):
        modes = barrier.modes(count=2, digits=60, set={"V0": 3})
        assert mp.dps == 5
    with mp.workdps(90):
        for n, mode in enumerate(modes):
            assert isinstance(mode.omega, mp.mpc)
            assert abs(mode.omega - mp.mpc(mp.sqrt(11) / 2, -n - 0.5)) <= mode.error < mp.mpf("3e-60")


@pytest.mark.parametrize("value", [
    0.7, "7/10", Fraction(7, 10), Decimal("0.7"), mp.mpf("0.7"), 0.7 + 0j,
    sympy.Rational(7, 10), sympy.Float(0.7), numpy.float32(0.7), mp.mpc("0.7")])
def test_a_value_is_exact_in_any_type(barrier, value):
    assert barrier.modes(1, set={sympy.Symbol("V0"): value}).parameters["V0"] == sympy.Rational(7, 10)


def test_windows_and_guesses(barrier):
    assert barrier.modes(window=((0.5, 2), (-3, -1))).to_numpy() == pytest.approx([1 - 1.5j, 1 - 2.5j])
    assert barrier.modes(near=-1.1 - 0.4j).to_numpy() == pytest.approx([-1 - 0.5j])
    assert len(barrier.modes(window="3:4,-1:0")) == 0


def test_a_sweep_converts_to_arrays_and_frames(barrier):
    heights = numpy.linspace(1, 2, 5)
    sweep = barrier.sweep({"V0": heights}, count=2)
    exact = [numpy.sqrt(height - 0.25) - 1j * damping for height in heights for damping in (0.5, 1.5)]
    array, frame = sweep.to_numpy(), sweep.to_pandas()
    assert list(array["V0"]) == list(frame["V0"]) == list(heights.repeat(2))
    assert list(array["branch"]) == list(frame["branch"]) == [0, 1] * 5
    assert (abs(array["omega"] - exact) <= array["error"]).all()
    assert (abs(frame["omega"] - exact) <= frame["omega_error"]).all()
    assert [len(line.get_xdata()) for line in sweep.plot().lines] == [5, 5]


def test_a_point_without_modes_keeps_its_row(barrier):
    sweep = barrier.sweep({"V0": "1.25,50"}, window=((0.5, 2), (-1, 0)))
    assert [(row.status, row.mode is None) for row in sweep] == [("ok", False), ("empty", True)]
    assert list(numpy.isnan(sweep.to_numpy()["omega"])) == [False, True]
    assert list(sweep.to_pandas()["omega"].isna()) == [False, True]


def test_the_profile_is_the_closed_form(barrier):
    profile = barrier.profile(0, points=9)
    array = profile.to_numpy()
    ratio = array["psi"] / (1 - array["r"] ** 2) ** (-0.5j * (1 - 0.5j))
    assert ratio == pytest.approx([ratio[0]] * 9, rel=1e-7)
    assert list(profile.to_pandas()) == ["r", "psi", "psi'"]
    assert len(profile.plot().lines) == 4


def test_a_spectrum_shows_its_digits(barrier):
    spectrum = barrier.modes(2, digits=25, set={"V0": 2.25})
    for shown in (repr(spectrum), spectrum._repr_html_(), repr(spectrum[0])):
        assert "1.414213562373095048801688" in shown
    assert sorted(spectrum.plot().lines[0].get_xdata()) == pytest.approx([-2 ** 0.5] * 2 + [2 ** 0.5] * 2)


def test_status_1_holds_the_partial_result(barrier):
    with pytest.raises(ComputeError, match="divides by zero") as caught:
        type(barrier)(barrier.text + "report period = 1/omega").modes(3, set={"V0": -2})
    assert caught.value.partial.to_numpy() == pytest.approx([1j, 0, -1j])
    assert [mode.growing for mode in caught.value.partial] == [True, False, False]


def test_status_2_names_the_place(tmp_path):
    path = tmp_path / "bad.sys"
    path.write_text("parameter rs = 1\nmatrix [[1/(r - r_s)]]\n", encoding="utf-16")
    with pytest.raises(InputError) as caught:
        System.load(path).info()
    error = caught.value
    assert (error.file, error.line, error.column) == (str(path), 2, 17)
    assert error.cause.startswith("unknown name 'r_s'")


def test_a_fault_without_a_place(barrier):
    with pytest.raises(InputError, match="no parameter 'q'") as caught:
        barrier.modes(set={"q": 1})
    assert caught.value.line is None
    with pytest.raises(InputError, match="neither a file nor a bundled system"):
        System.load("absent.sys")


def test_a_file_wins_over_a_bundled_system(barrier, tmp_path, monkeypatch):
    assert "poschl_teller.sys" in systems()
    (tmp_path / "poschl_teller.sys").write_text(barrier.text.replace("5/4", "17/4"))
    monkeypatch.chdir(tmp_path)
    assert System.load("poschl_teller.sys").modes(1).to_numpy() == pytest.approx([2 - 0.5j])
    assert barrier.modes(1).to_numpy() == pytest.approx([1 - 0.5j])
