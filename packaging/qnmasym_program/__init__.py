"""The qnmasym program, as the wheel holds it. The command starts here, so as not to wait for SymPy."""
import os
import sys

PATH = os.path.join(os.path.dirname(os.path.abspath(__file__)), "bin", "qnmasym")


def main() -> None:
    os.execv(PATH, [PATH, *sys.argv[1:]])
