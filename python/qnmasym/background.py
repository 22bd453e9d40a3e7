"""The results of `background`."""
from collections.abc import Iterator
from dataclasses import dataclass

from .display import Record, Tabular
from .expressions import Expression, parse_values
from .names import ByName
from .numbers import Estimate, Json
from .spectrum import with_parameters


def estimates(data: Json, key: str) -> ByName[Estimate]:
    return ByName({name: Estimate.from_json(value) for name, value in data.get(key, {}).items()})


@dataclass(frozen=True, repr=False)
class Background(Tabular):
    """The constants of a solved background, and the reports that need no mode."""
    constants: ByName[Estimate]
    reports: ByName[Estimate]
    parameters: dict[str, Expression]
    status: str
    note: str

    @classmethod
    def from_json(cls, data: Json) -> "Background":
        """Of one background, or of a row of a sweep."""
        status = data.get("status", "incomplete" if data.get("missing") else "ok")
        note = data.get("note", "; ".join(data.get("missing", []) + data.get("notes", [])))
        return cls(estimates(data, "constants"), estimates(data, "reports"),
                   parse_values(data["parameters"], {}), status, note)

    def records(self) -> list[Record]:
        numbers: Record = {**self.constants, **self.reports}
        return [with_parameters(self.parameters, numbers | {"status": self.status, "note": self.note})]


@dataclass(frozen=True, repr=False)
class Backgrounds(Tabular):
    """One to each point of a grid."""
    rows: list[Background]

    @classmethod
    def from_json(cls, data: Json) -> "Backgrounds":
        return cls([Background.from_json(row) for row in data["rows"]])

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Background]:
        return iter(self.rows)

    def __getitem__(self, index: int) -> Background:
        return self.rows[index]

    def records(self) -> list[Record]:
        records = [row.records()[0] for row in self.rows]
        widest = max(records, key=len)
        return [{name: record.get(name) for name in widest} for record in records]
