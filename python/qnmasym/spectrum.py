"""The results of `qnm`: modes, sweeps and profiles."""
import csv
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, overload

from . import numbers
from .display import Record, Tabular, axes_for, machine_value, optional
from .expressions import Expression, parse_values
from .numbers import Estimate, Json, Number


@dataclass(frozen=True, repr=False)
class Mode:
    """`omega` is an mpc with every digit, and `error` bounds its distance from the true frequency."""
    omega: Number
    error: Number
    text: str
    multiplicity: int
    growing: bool
    separation: dict[str, Estimate]
    derivatives: dict[str, Estimate]
    excitation: Estimate | None
    note: str

    @classmethod
    def from_json(cls, data: Json) -> "Mode":
        def estimates(key: str) -> dict[str, Estimate]:
            return {name: Estimate.from_json(value) for name, value in (data.get(key) or {}).items() if value}

        excitation = Estimate.from_json(data["excitation"]) if data.get("excitation") else None
        return cls(numbers.parse_complex(data["omega"]), numbers.real(data["error"]), data["omega"],
                   data["multiplicity"], data["growing"], estimates("separation"), estimates("derivatives"),
                   excitation, data.get("note", ""))

    def record(self) -> Record:
        record = {"omega": Estimate(self.omega, self.error, self.text), "multiplicity": self.multiplicity,
                  "growing": self.growing}
        record |= {f"separation.{name}": value for name, value in self.separation.items()}
        record |= {f"derivatives.{name}": value for name, value in self.derivatives.items()}
        return record | ({"excitation": self.excitation} if self.excitation else {})

    def __repr__(self) -> str:
        return f"Mode({', '.join(f'{name}={value}' for name, value in self.record().items())})"


def with_parameters(parameters: dict[str, Expression], record: Record) -> Record:
    return {f"parameter_{name}" if name in record else name: value
            for name, value in parameters.items()} | record


@dataclass(frozen=True, repr=False)
class Spectrum(Tabular):
    """A sequence of modes, in the order that was asked for. `data` is the program's whole JSON."""
    modes: list[Mode]
    on_cut: list[Mode]
    parameters: dict[str, Expression]
    mirror_images_omitted: bool
    notes: list[str]
    missing: list[str]
    data: Json

    @classmethod
    def from_json(cls, data: Json) -> "Spectrum":
        modes, on_cut = ([Mode.from_json(mode) for mode in data.get(key, [])] for key in ("modes", "on_cut"))
        return cls(modes, on_cut, parse_values(data["parameters"], {}), data["mirror_images_omitted"],
                   data["notes"], data["missing"], data)

    def __len__(self) -> int:
        return len(self.modes)

    def __iter__(self) -> Iterator[Mode]:
        return iter(self.modes)

    @overload
    def __getitem__(self, index: int) -> Mode: ...

    @overload
    def __getitem__(self, index: slice) -> list[Mode]: ...

    def __getitem__(self, index: int | slice) -> Mode | list[Mode]:
        return self.modes[index]

    def records(self) -> list[Record]:
        return [{"mode": n} | mode.record() | ({"note": mode.note} if mode.note else {})
                for n, mode in enumerate(self.modes)]

    def remarks(self) -> list[str]:
        mirrors = ["Each mode has a mirror image -conj(omega)."] if self.mirror_images_omitted else []
        on_cut = [f"On a cut, and no mode: {zero.text}" for zero in self.on_cut]
        return mirrors + on_cut + self.notes + [f"Missing: {what}" for what in self.missing]

    def to_numpy(self) -> Any:
        return optional("numpy").array([complex(mode.omega) for mode in self.modes], dtype=complex)

    def plot(self, axes: Any = None) -> Any:
        """Draws the modes, with their mirror images, on new or given Matplotlib axes, and returns those."""
        axes = axes_for(axes, r"Re $\omega$", r"Im $\omega$")
        points = [complex(mode.omega) for mode in self.modes]
        points += [-z.conjugate() for z in points if self.mirror_images_omitted and z.real > 0]
        axes.plot([z.real for z in points], [z.imag for z in points], "o")
        return axes


@dataclass(frozen=True)
class SweepRow:
    """One mode at one point. A point without modes has one row, with None for its mode and branch."""
    parameters: dict[str, Expression]
    index: int | None
    branch: int | None
    mode: Mode | None
    status: str
    note: str


@dataclass(frozen=True, repr=False)
class Sweep(Tabular):
    rows: list[SweepRow]

    @classmethod
    def from_lines(cls, text: str) -> "Sweep":
        return cls([SweepRow(parse_values(row["parameters"], {}), row.get("mode"), row.get("branch"),
                             Mode.from_json(row) if row.get("omega") else None, row["status"], row["note"])
                    for row in map(json.loads, text.splitlines())])

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[SweepRow]:
        return iter(self.rows)

    def records(self) -> list[Record]:
        blank: Record = dict.fromkeys(["omega", "multiplicity", "growing"])
        return [with_parameters(row.parameters, {"mode": row.index, "branch": row.branch}
                                | (row.mode.record() if row.mode else blank)
                                | {"status": row.status, "note": row.note}) for row in self.rows]

    def to_numpy(self) -> Any:
        """A structured array of the parameters, `branch`, `omega` and `error`; -1 and NaN without a mode."""
        numpy = optional("numpy")
        records = [with_parameters(row.parameters, {
            "branch": -1 if row.branch is None else row.branch,
            "omega": row.mode.omega if row.mode else complex(numpy.nan, numpy.nan),
            "error": row.mode.error if row.mode else numpy.nan}) for row in self.rows]
        names = list(records[0])
        return numpy.rec.fromarrays([[machine_value(record[name]) for record in records] for name in names],
                                    names=names)

    def plot(self, axes: Any = None) -> Any:
        """Draws each branch in the complex plane."""
        axes = axes_for(axes, r"Re $\omega$", r"Im $\omega$")
        branches: dict[int | None, list[complex]] = {}
        for row in self.rows:
            if row.mode:
                branches.setdefault(row.branch, []).append(complex(row.mode.omega))
        for points in branches.values():
            axes.plot([z.real for z in points], [z.imag for z in points], ".-")
        return axes


@dataclass(frozen=True, repr=False)
class Profile(Tabular):
    """A mode's components along the real axis, as lists of mpc by name."""
    variable: str
    positions: list[Number]
    components: dict[str, list[Number]]

    @classmethod
    def from_csv(cls, text: str) -> "Profile":
        header, *rows = csv.reader(text.splitlines())
        components = {header[k].removeprefix("re_"): [numbers.from_parts(row[k], row[k + 1]) for row in rows]
                      for k in range(1, len(header), 2)}
        return cls(header[0], [numbers.real(row[0]) for row in rows], components)

    def records(self) -> list[Record]:
        return [{self.variable: position} | {name: values[k] for name, values in self.components.items()}
                for k, position in enumerate(self.positions)]

    def to_numpy(self) -> Any:
        """A structured array, with a field for the variable and one for each component."""
        columns = [list(map(machine_value, column)) for column in (self.positions, *self.components.values())]
        return optional("numpy").rec.fromarrays(columns, names=[self.variable, *self.components])

    def plot(self, axes: Any = None) -> Any:
        axes = axes_for(axes, self.variable, "")
        positions = list(map(float, self.positions))
        for name, values in self.components.items():
            line, = axes.plot(positions, [float(value.real) for value in values], label=f"Re {name}")
            axes.plot(positions, [float(value.imag) for value in values], "--", color=line.get_color(),
                      label=f"Im {name}")
        axes.legend()
        return axes
