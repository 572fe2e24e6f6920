"""Values that cannot be, and the count of all that is left out."""

from dataclasses import dataclass, field

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.survey.data.tables import Place, Recorded, Table
from xlfish.report import Message, Report, count

MOST_NAMED = 100  # problems in one column
LIMITS = {  # lowest, highest, whether whole
    "year": (1800, 2200, True),
    "longitude": (-180, 360, False),
    "latitude": (-90, 90, False),
    "depth": (0, 11_000, False),
    "hour": (0, 24, False),
    "duration": (0, 10_000, False),
    "length_mm": (0, 20_000, False),
    "width_mm": (0.1, 1000, False),
    "number": (0, 1e10, False),
    "raising": (1e-3, 1e9, False),
    "age": (0, 500, True),
    "weight": (0, 1e8, False),
    "area": (0, 1e15, False),
}


@dataclass(frozen=True)
class LeftOut:
    table: str
    column: str  # the one that gave cause
    reason: str
    rows: Integers  # counted from 0
    fish: float  # that those rows stand for; NaN for hauls


@dataclass
class Screen:
    report: Report
    place: Place
    left_out: list[LeftOut] = field(default_factory=list)

    def refuse(self, table: Table, wrong: Flags, column: str, text: str) -> None:
        """`{}` in the text stands for the value."""
        for row in np.flatnonzero(wrong)[:MOST_NAMED].tolist():
            value = table.columns[column][row]
            shown = f"{value:g}" if isinstance(value, float) else value
            self.report.problem(text.format(shown), self.place(table.NAME, row, column))

    def refuse_impossible(self, table: Table) -> None:
        for column, values in table.columns.items():
            if column in LIMITS:
                low, high, whole = LIMITS[column]
                wrong = (values < low) | (values > high) | (whole & (values > np.floor(values)))
                kind = f"{'a whole number' if whole else 'a number'} from {low:g} to {high:,.0f}"
                self.refuse(
                    table, wrong, column, f"{column} must be {kind}, but found {{}}. Leave it blank if unknown."
                )

    def warn(self, table: Table, odd: Flags, column: str, text: str) -> None:
        """`{}` in the text stands for the count of rows. The first is named."""
        if odd.any():
            place = self.place(table.NAME, int(odd.argmax()), column)
            self.report.warn(text.format(count(int(odd.sum()), "row")), place)

    def leave_out(
        self, table: Table, rows: Flags, column: str, reason: str, fish: Floats | None = None, warn: bool = False
    ) -> None:
        if not rows.any():
            return
        if fish is None:
            number, size = np.nan, count(int(rows.sum()), "haul")
        else:
            number = float(np.nansum(fish[rows]))
            shown = f"{number:,.2f}".rstrip("0").rstrip(".")
            size = f"{count(int(rows.sum()), 'row')} of {table.NAME}"
            size += "" if table.NAME == Recorded.NAME else f" ({shown} fish)"
        self.left_out.append(LeftOut(table.NAME, column, reason, np.flatnonzero(rows), number))
        text, place = f"Left out {size}, the first here: {reason}.", self.place(table.NAME, int(rows.argmax()), column)
        self.report.add(Message("warning" if warn else "note", text, place))
