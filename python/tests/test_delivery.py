"""What a new user meets first: the installation, the manual's page and the notebook."""
import os
import re
import shutil
import subprocess
import sys

import nbclient
import nbformat


def test_pip_installs_from_a_git_url_without_an_index(root, tmp_path):
    def run(*command):
        return subprocess.run(command, cwd=tmp_path, check=True, stdout=subprocess.PIPE, text=True).stdout

    # A repository of the working tree, so that changes are tested before they are committed.
    shutil.copytree(root / "python", tmp_path / "repository/python")
    git = ["git", "-C", "repository", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run(*git, "init", "--quiet", "--initial-branch=main")
    run(*git, "add", ".")
    run(*git, "commit", "--quiet", "--no-gpg-sign", "--message=Test")
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
    python = str(tmp_path / "venv/bin/python")
    run(python, "-m", "pip", "install", "--quiet", "--no-build-isolation", "--no-index",
        f"git+file://{tmp_path}/repository#subdirectory=python")
    shutil.rmtree(tmp_path / "repository")
    output = run(python, "-I", "-c", "import qnmasym; s = qnmasym.System.load('poschl_teller')\n"
                 "print(complex(s.modes(1)[0].omega), len(s.asymptotics(1).solutions))")
    assert output == "(1-0.5j) 2\n"
    assert list(tmp_path.glob("venv/**/qnmasym/py.typed"))


def test_the_examples_of_the_manual_run(root):
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL):
        exec(example, names)
    assert abs(names["spectrum"][0].omega - (0.373671684418042 - 0.0889623156889357j)) < 1e-10


def test_the_notebook_runs(root, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(root / "python"), prepend=os.pathsep)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.delenv("MPLBACKEND")
    notebook = nbformat.read(root / "python/example.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=300)
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("0.37367168441804" in data.get("text/html", "") for data in shown)
    assert any(r"e^{i \omega r}" in data.get("text/latex", "") for data in shown)
    plots = sum(".plot(" in cell.source for cell in notebook.cells)
    assert sum("image/png" in data for data in shown) == plots
