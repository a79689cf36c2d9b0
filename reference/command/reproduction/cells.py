"""The distinct cells of the published tables, and what each is worth as evidence."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from reference.command.reproduction import agreement
from reference.command.reproduction.methods import with_plain_ulda
from reference.command.reproduction.run import Figures
from spec.model import Paper
from spec.published import Column, Figure, Measure, Table

ACCURACY = "accuracy"


def kind_of(column: Column) -> str:
    is_accuracy = column.measure in (Measure.NEIGHBOUR, Measure.PREDICT)
    return ACCURACY if is_accuracy else column.measure.name.lower()


@dataclass(frozen=True)
class Place:
    """Where a figure is printed, and our rerun of it."""

    table: str
    column: Column
    ours: Sequence[float]
    plain: Sequence[float]
    """The same measure of plain ULDA, on the same splits."""


@dataclass(frozen=True)
class Cell:
    """A mean and deviation that a paper prints for one set, under however many names."""

    set_name: str
    kind: str
    theirs: Figure
    places: Sequence[Place]

    @property
    def apart(self) -> list[Place]:
        return [each for each in self.places if not agreement.agrees(each.ours, self.theirs)]

    @property
    def agrees(self) -> bool:
        """All names must, so that merging them never hides a disagreement."""
        return not self.apart

    @property
    def band(self) -> float:
        return min(agreement.band(each.ours, self.theirs) for each in self.places)

    @property
    def could_tell(self) -> bool:
        """Whether plain ULDA, passed off as the method, would disagree. Its own cells cannot."""
        if any(each.column.method == "ULDA" for each in self.places):
            return False
        return not all(agreement.agrees(each.plain, self.theirs) for each in self.places)


def distinct(
    tables: Iterable[Table],
    results: Mapping[str, Figures],
    settings: Callable[[Column], Column] = lambda column: column,
) -> list[Cell]:
    """Return the cells of the sets that were run. Only the papers' figures decide which merge."""
    places: dict[tuple[Paper, str, str, Figure], list[Place]] = defaultdict(list)
    for table in tables:
        for name, row in table.rows.items():
            if not (table.source and row and name in results):
                continue
            for column, theirs in zip(map(settings, table.columns), row, strict=True):
                ours, plain = results[name][column], results[name][with_plain_ulda(column)]
                place = Place(table.name, column, ours, plain[: len(ours)])
                places[table.source.paper, name, kind_of(column), theirs].append(place)
    return [Cell(name, kind, theirs, found) for (_, name, kind, theirs), found in places.items()]
