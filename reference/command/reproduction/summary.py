"""What a run shows, in order: the counts, the tables, the disagreements, and what is left out."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median

from reference.command.reproduction.agreement import LIMIT, standard_errors
from reference.command.reproduction.cells import ACCURACY, Cell, distinct
from reference.command.reproduction.formats import MARK, Section
from reference.command.reproduction.grids import grid, our_figure, their_figure
from reference.command.reproduction.methods import ABOUT_OUR_SETTINGS, OUR_SETTINGS, at_our_settings
from reference.command.reproduction.run import Figures
from spec.published import SHAPES, Table
from spec.remarks import DEPARTURES, LEFT_OUT, NOTES

COUNTS = (
    "kind",
    "distinct cells",
    "agree",
    "median band",
    "widest",
    "could tell",
    "of these agree",
)
APART = ("set", "method", "kind", "tables", "ours", "published", "standard errors", "note")
LEGEND = (
    "Each cell is a mean over the splits, with the standard deviation in brackets. Accuracies and "
    f"shares are in percent, and {MARK} marks a mean outside the band."
)


def sections(tables: Sequence[Table], results: Mapping[str, Figures]) -> list[Section]:
    """Tables without published figures give no counts, and stand alone."""
    filled = [table for table in tables if results.keys() & table.rows.keys()]
    grids = [Section("Tables", [LEGEND]), *(grid(table, results) for table in filled)]
    cells, ours = distinct(tables, results), distinct(tables, results, at_our_settings)
    if not cells:
        return grids
    has_ours = any(place.column.method in OUR_SETTINGS for cell in cells for place in cell.places)
    return [
        _at_their_settings(cells),
        *([_at_our_settings(ours)] if has_ours else []),
        *grids,
        *_disagreements([*cells, *ours]),
        Section("Where the rerun departs from the papers", items=DEPARTURES),
        Section("What is left out", items=[f"{o.source}: {o.what}. {o.why}" for o in LEFT_OUT]),
    ]


def _at_their_settings(cells: Sequence[Cell]) -> Section:
    places, names = sum(len(cell.places) for cell in cells), {cell.set_name for cell in cells}
    paragraphs = [
        *_worth([cell for cell in cells if cell.kind == ACCURACY]),
        f"This run covers {places} printed cells on {len(names)} of the {len(SHAPES)} sets, and "
        f"{places - len(cells)} of them repeat a mean and deviation that the paper has already "
        "given for that set. Such a figure counts once, and agrees only if it does under each of "
        "its names. Distinct cells are still not independent: they share splits, and many are "
        "close variants of one method.",
        f"A mean agrees within a band of {LIMIT} standard errors of the difference, plus the "
        "printed rounding. Where no deviation is published, ours stands in. A cell could tell if "
        "plain ULDA, run in the method's place, falls outside the band. Where a paper names no "
        f"value for a setting, the estimator's default holds; {len(DEPARTURES)} departures from "
        "the papers are listed near the end.",
    ]
    return Section(
        f"At the papers' own settings, {_share(cells)}", paragraphs, COUNTS, _rows(cells)
    )


def _at_our_settings(cells: Sequence[Cell]) -> Section:
    title = f"At settings of ours, {_share(cells)}"
    return Section(title, [ABOUT_OUR_SETTINGS], COUNTS, _rows(cells))


def _share(cells: Sequence[Cell]) -> str:
    return f"{sum(cell.agrees for cell in cells)} of {len(cells)} distinct cells agree"


def _worth(accuracies: Sequence[Cell]) -> Iterator[str]:
    if accuracies:
        telling = [cell for cell in accuracies if cell.could_tell]
        yield (
            f"An accuracy agrees within {median(cell.band for cell in accuracies):.1f} points to "
            f"either side, in the median. {len(telling)} of the {len(accuracies)} accuracies could "
            f"tell the method from plain ULDA, and {sum(c.agrees for c in telling)} of those agree."
        )


def _rows(cells: Sequence[Cell]) -> list[list[str]]:
    kinds = {cell.kind: [each for each in cells if each.kind == cell.kind] for cell in cells}
    rows = [_row(kind, some, _bands(kind, some)) for kind, some in kinds.items()]
    return [*rows, _row("all", cells, ["", ""])] if len(rows) > 1 else rows


def _row(label: str, cells: Sequence[Cell], bands: Sequence[str]) -> list[str]:
    telling = [cell for cell in cells if cell.could_tell]
    agreeing, both = (sum(cell.agrees for cell in some) for some in (cells, telling))
    return [label, str(len(cells)), str(agreeing), *bands, str(len(telling)), str(both)]


def _bands(kind: str, cells: Sequence[Cell]) -> list[str]:
    """Figures that span orders of magnitude get their band as a share of the figure."""
    if kind in ("distance", "orthogonality"):
        shares = [cell.band / float(cell.theirs.mean) for cell in cells]
        return [f"+/- {share:.0%}" for share in (median(shares), max(shares))]
    bands, unit = [cell.band for cell in cells], "" if kind == "features" else " points"
    return [f"+/- {band:.{1 if band >= 1 else 2}f}{unit}" for band in (median(bands), max(bands))]


def _disagreements(cells: Sequence[Cell]) -> list[Section]:
    """List each rerun once, however many tables print its figure."""
    apart = {
        (cell.set_name, place.column, cell.theirs): (cell, place)
        for cell in cells
        for place in cell.apart
    }
    notes = [note for note in NOTES if any(note.covers(name, column) for name, column, _ in apart)]
    rows = []
    for (name, column, theirs), (cell, place) in apart.items():
        tables = dict.fromkeys(each.table for each in cell.places if each.column == column)
        numbers = [str(i) for i, note in enumerate(notes, start=1) if note.covers(name, column)]
        figures = our_figure(column, place.ours), their_figure(column, theirs)
        errors, known = f"{standard_errors(place.ours, theirs):+.1f}", ", ".join(numbers) or "none"
        rows.append([name, column.method, cell.kind, ", ".join(tables), *figures, errors, known])
    items = [f"Note {i}. {note.text}" for i, note in enumerate(notes, start=1)]
    about = "Each rerun outside its band is listed, at the papers' settings and then at ours."
    return [Section("Cells that disagree", [about], APART, rows, items)] if rows else []
