"""Backgrounds, against the polytropes that have a closed form."""
import numpy
import pytest
from mpmath import mp

from qnmasym import System


def test_constants_reports_and_profile():
    star = System.load("lane_emden")
    solved = star.background(set={"n": 1}, digits=25)
    with mp.workdps(40):
        assert abs(solved.constants["R"].value - mp.pi) <= solved.constants["R"].error < 1e-24
    assert complex(solved.reports["mass"]) == pytest.approx(numpy.pi)
    profile = star.background_profile(set={"n": 1}, points=9).to_numpy()
    assert profile["theta"] == pytest.approx(numpy.sinc(profile["r"] / numpy.pi), abs=1e-9)


def test_a_sweep():
    rows = System.load("lane_emden").background_sweep({"n": [0, 1]})
    assert [row.status for row in rows] == ["ok", "ok"]
    assert list(rows.to_pandas()["R"]) == pytest.approx([6 ** 0.5, numpy.pi])
