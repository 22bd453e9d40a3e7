import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import distributed
import pytest
from mpmath import mp

from qnmasym import ComputeError, InputError, ProgramNotFound, System


def test_dask_spreads_a_system(barrier):
    with distributed.LocalCluster(n_workers=2, threads_per_worker=2, host="127.0.0.1", scheduler_port=0,
                                  dashboard_address=None) as cluster, distributed.Client(cluster) as client:
        futures = [client.submit(barrier.modes, 1, digits=40, set={"V0": k + 0.25}) for k in range(1, 7)]
        spectra = client.gather(futures)
    with mp.workdps(60):
        for k, (mode,) in enumerate(spectra, 1):
            assert abs(mode.omega - mp.mpc(mp.sqrt(k), -0.5)) <= mode.error < mp.mpf("1e-39")


def test_results_and_errors_cross_between_processes(barrier):
    with ProcessPoolExecutor(1) as pool:
        partial = pool.submit(barrier.modes, 4, set={"V0": -2}).exception()
        fault = pool.submit(System("matrix [[a]]").info).exception()
        assert pool.submit(barrier.asymptotics, 1).result() == barrier.asymptotics(1)
    assert isinstance(partial, ComputeError) and len(partial.partial) == 3
    assert isinstance(fault, InputError) and (fault.line, fault.column) == (1, 10)


def test_a_pickled_system_outlives_its_folder(barrier, tmp_path):
    path = tmp_path / "folder/copy.sys"
    path.parent.mkdir()
    path.write_text(barrier.text)
    pickled = pickle.dumps(System.load(path))
    path.unlink()
    path.parent.rmdir()
    assert pickle.loads(pickled).modes(1).to_numpy() == pytest.approx([1 - 0.5j])


def test_text_reaches_no_shell_and_is_no_option(barrier, tmp_path):
    trace = tmp_path / "trace"
    for text in (f"1; touch {trace}", f"$(touch {trace})", f"--output={trace}"):
        with pytest.raises(InputError):
            barrier.modes(near=text)
    assert not trace.exists()


def wait_until(condition):
    for _ in range(3000):
        if result := condition():
            return result
        time.sleep(0.02)
    pytest.fail("the condition never held")


def children(pid):
    return subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True).stdout.split()


def is_running(pid):
    try:
        return ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


def test_an_interrupt_leaves_no_process(root):
    script = ("import signal, qnmasym; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
              "qnmasym.System.load('axial').sweep({'l': '2:5000'}, 8, digits=200, jobs=2)")
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, cwd=root / "python", stderr=subprocess.PIPE) as python:
        try:
            family = wait_until(lambda: [pid for child in children(python.pid) for worker in children(child)
                                         for pid in (child, worker)])
        finally:
            os.kill(python.pid, signal.SIGINT)
        assert b"KeyboardInterrupt" in python.stderr.read()
    wait_until(lambda: not any(map(is_running, family)))


def test_a_timeout_is_status_1():
    with pytest.raises(ComputeError, match="timeout"):
        System.load("axial").modes(100, digits=1000, timeout=0.05)


def test_a_missing_program_says_how_to_install_it(barrier, tmp_path, monkeypatch):
    monkeypatch.setenv("QNMASYM", str(tmp_path / "absent"))
    with pytest.raises(ProgramNotFound, match="QNMASYM names .*absent.*scripts/build"):
        barrier.info()
    monkeypatch.delenv("QNMASYM")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ProgramNotFound, match="not on the path.*apt install"):
        barrier.info()
