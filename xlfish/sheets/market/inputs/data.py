"""The market's tables as columns that know their places, whether they came from sheets or from files."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Grid
from xlfish.formats.records import Records
from xlfish.kit.importing.lists.joining import Listed
from xlfish.methods.market import AgeError, Cells, Landings, Market, Plans, Samples
from xlfish.methods.market.screening.findings import Findings
from xlfish.report import Report, listing
from xlfish.sheets.market import layout

TABLES = {table.name.removeprefix("market_"): table for table in layout.LISTS}  # as the science calls them
HEADINGS = {
    ("samples", "weight"): "weight_kg",
    ("samples", "length"): "length_cm",
    ("landings", "weight"): "landed_kg",
    ("plans", "name"): "plan",
}


class Data(NamedTuple):
    lists: Mapping[Table, Listed]
    age_error: Records

    def locate(self, table: str, row: int, column: str) -> str:
        if table in TABLES:
            return self.lists[TABLES[table]].place(row, HEADINGS.get((table, column), column))
        ages = _true_ages(self.age_error)
        return self.age_error.place((ages[row],), "true_age")

    def market(self, report: Report) -> Market:
        """Raises the report's problems, if there are any."""
        report.raise_problems()
        fish, landed, pairs = (self.lists[table] for table in (layout.SAMPLES, layout.LANDINGS, layout.NEIGHBOURS))
        for table, what in ((fish, "sampled fish"), (landed, "landings")):
            if not table.height:
                report.problem(f"There are no {what}. Paste them under the headings.", table.place(0, "year"))
        cells = self._cells("samples", report), self._cells("landings", report)
        error = self._age_error(report)
        report.raise_problems()
        return Market(
            Samples(
                fish.values["boat"], cells[0], *(fish.values[one] for one in ("age", "weight_kg", "length_cm", "count"))
            ),
            Landings(cells[1], landed.values["landed_kg"]),
            tuple(zip(pairs.values["area"].tolist(), pairs.values["neighbour"].tolist(), strict=True)),
            error,
        )

    def plans(self, report: Report) -> Plans:
        """As they are listed. Raises the report's problems, if there are any."""
        values, cells = self.lists[layout.PLANS].values, self._cells("plans", report)
        for column in (*layout.FACTORS[1:], "boats", "fish"):
            self._require("plans", column, report)
        report.raise_problems()
        return Plans(values["plan"], cells, values["boats"], values["fish"], values["measured_only"])

    def _require(self, table: str, column: str, report: Report) -> None:
        values = self.lists[TABLES[table]].values[column]
        missing = values == "" if values.dtype.kind == "U" else np.isnan(values)
        Findings(table, report, self.locate).tell(
            "problem", missing, column, lambda _: f"This row has no {column}. Fill it in, or clear the row."
        )

    def _cells(self, table: str, report: Report) -> Cells:
        self._require(table, "year", report)
        values = self.lists[TABLES[table]].values
        return Cells(np.nan_to_num(values["year"]).astype(np.int64), *(values[one] for one in layout.FACTORS[1:]))

    def _age_error(self, report: Report) -> AgeError | None:
        records = self.age_error
        if not (ages := _true_ages(records)):
            return None
        rowless = [(key, age) for key, age, chance in records.filled(records.ages) if chance and age not in ages]
        if rowless:
            lacking = listing(sorted({int(age) for _, age in rowless}))
            report.problem(
                f"Fish are read as {lacking}, so fill in a row for that age too.", records.place(*rowless[0])
            )
        chances = np.array([[records.values[(true,)].get(read) for read in ages] for true in ages], dtype=float)
        if blanks := int(np.isnan(chances).sum()):
            text = f"Blanks in the age-reading error matrix count as 0, and each row must sum to 1: {blanks:,} of them."
            report.note(text, records.place((ages[0],), "true_age"))
        return AgeError(np.array(ages), np.nan_to_num(chances))


def no_age_error() -> Records:
    return Records(Grid([], layout.AGE_ERROR.name, lambda row, column: layout.AGE_ERROR.name))


def _true_ages(records: Records) -> list[int]:
    """Those whose row is not empty."""
    return sorted({int(age) for (age,), _, _ in records.filled(records.ages)})
