"""The little that xlfish asks of a workbook, whether it is a file or open in Excel."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from xlfish.cells import Area, Cell, Rows
from xlfish.report import XlfishError

Writes = Sequence[tuple[Area, Rows]]


class OnlyAsSaved(XlfishError):
    """Excel gives no copy of an open workbook, and its file lacks the latest changes."""

    def __init__(self, name: str, saved: bytes) -> None:
        super().__init__(
            f"Excel did not give a copy of {name}, so your own sheets, notes and formulas were carried over as they "
            "were last saved. If you have changed them since, save the workbook and do this again."
        )
        self.saved = saved


class Book(Protocol):
    """An adapter only moves cells. The rules on what may be written are in `NamedRanges`."""

    def names(self) -> Mapping[str, Area | None]:
        """Workbook-level names in lower case; None for one that is not a rectangle of cells."""

    def read(self, area: Area) -> list[list[Cell]]:
        """Up-to-date values. Numbers and dates are floats, and empty text is None."""

    def formulas(self, area: Area) -> list[Area]:
        """The cells of the area that hold a formula."""

    def formula(self, cell: Area) -> str:
        """A cell's formula without its =, in English; empty if it has none."""

    def is_protected(self, sheet: str) -> bool: ...

    def is_filtered(self, sheet: str) -> bool:
        """Whether a filter hides rows in a way that would disturb a write."""

    def is_hidden(self, sheet: str) -> bool: ...

    def set_hidden(self, sheets: Sequence[str], is_hidden: bool) -> None: ...

    def to_bytes(self) -> bytes:
        """The whole workbook as a file, as it now stands."""

    def apply(self, writes: Writes, moves: Mapping[str, Area]) -> None:
        """Set values, keeping formats; then point these names at their cells, adding any that is new.

        Text stays text, and numbers must be finite.
        """


def overlaid(area: Area, cells: list[list[Cell]], writes: Writes) -> list[list[Cell]]:
    """The area's cells, changed in place to what they will hold after these writes."""
    for written, rows in writes:
        if written.overlaps(area):
            left, right = max(area.column, written.column), min(area.columns.stop, written.columns.stop)
            for row in range(max(area.row, written.row), min(area.rows.stop, written.rows.stop)):
                new = rows[row - written.row][left - written.column : right - written.column]
                cells[row - area.row][left - area.column : right - area.column] = new
    return cells
