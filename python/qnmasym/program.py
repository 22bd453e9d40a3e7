"""Runs the qnmasym program. Text reaches it as arguments or standard input, never through a shell."""
import errno
import os
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from .errors import ComputeError, Error, InputError, ProgramNotFound

Result = TypeVar("Result")
NOTE, ERROR = "qnmasym: note: ", "qnmasym: error: "
# Where the wheel of scripts/package puts it.
BUNDLED = os.path.join(os.path.dirname(os.path.dirname(__file__)), "qnmasym_program", "bin", "qnmasym")


def locate() -> str:
    named = os.environ.get("QNMASYM")
    path = shutil.which(named) if named else shutil.which(BUNDLED) or shutil.which("qnmasym")
    if path is None:
        fault = f"QNMASYM names {named}, which is no program" if named else "qnmasym is not on the path"
        raise ProgramNotFound(
            f"{fault}. This package needs the qnmasym program: install the wheel of scripts/package, "
            "or its .deb with 'sudo apt install ./qnmasym_*.deb', or run 'scripts/build qnmasym' in its "
            "repository and set the environment variable QNMASYM to the full path of build/qnmasym.")
    return os.path.abspath(path)


@dataclass(frozen=True)
class Run:
    status: int
    output: str
    messages: str

    @property
    def notes(self) -> list[str]:
        return [line.removeprefix(NOTE) for line in self.messages.splitlines() if line.startswith(NOTE)]

    def result(self, read: Callable[[str], Result]) -> Result:
        """What `read` makes of the output, or the exception for the status."""
        if self.status == 0:
            return read(self.output)
        lines = [line.removeprefix(ERROR) for line in self.messages.splitlines() if not line.startswith(NOTE)]
        message = "\n".join(lines)
        if self.status == 2:
            raise InputError(message)
        if self.status != 1:
            ending = f"signal {-self.status}" if self.status < 0 else f"status {self.status}"
            raise Error(f"qnmasym ended with {ending}\n{message}".strip())
        try:
            partial = read(self.output) if self.output else None
        except ValueError:  # a timeout cut the output short
            partial = None
        raise ComputeError(message, partial)


def run(arguments: list[str], source: bytes = b"", directory: str | None = None) -> Run:
    # The program stays in the caller's process group, so Ctrl-C reaches it from any thread.
    try:
        process = subprocess.Popen([locate(), *arguments], cwd=directory, stdin=subprocess.PIPE,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    except OSError as error:
        if error.errno != errno.E2BIG:
            raise
        raise InputError("too many values for one run; give a range such as '0:1:0.001'") from None
    with process:
        try:
            output, messages = process.communicate(source)
        except BaseException:
            process.kill()  # a sweep's workers end with it
            process.wait()
            raise
    return Run(process.returncode, output.decode(), messages.decode(errors="replace"))
