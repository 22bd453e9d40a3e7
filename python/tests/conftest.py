import os
from pathlib import Path

import pytest

import qnmasym

ROOT = Path(__file__).resolve().parents[2]
os.environ["QNMASYM"] = os.path.abspath(os.environ.get("QNMASYM", ROOT / "build/qnmasym"))
os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def barrier():
    """V0 sech^2, whose modes are +-sqrt(V0 - 1/4) - (n + 1/2) I."""
    return qnmasym.System.load("poschl_teller")
