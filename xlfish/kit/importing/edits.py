"""What the user has changed since an import: on the Import sheet, and in the workbook's inputs."""

import re
from collections.abc import Sequence

from xlfish.book.layout import Name, Table, Value
from xlfish.book.protocol import Book
from xlfish.cells import CellError, Grid, as_text
from xlfish.formats.records import heading_of
from xlfish.formats.values import clean
from xlfish.kit.building.account import FILES, KEPT, ON_SHOW, TABLES, Account, Row, kept
from xlfish.kit.importing.assignments import Assignment, is_list
from xlfish.kit.importing.attempts import GUESS
from xlfish.kit.importing.choices import Choice, Reading, choices_in
from xlfish.kit.running.input_texts import DIGEST, input_texts
from xlfish.kit.running.workspace import Workspace
from xlfish.report import XlfishError, listing

EDITED = "You have edited"


def has_import(book: Book) -> bool:
    return all(book.names().get(name.name) for name in (*ON_SHOW, KEPT))


class ImportSheet:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._tables, self._settings, self._files = (self._read(table) for table in ON_SHOW)
        on_show = (self._tables, self._settings, self._files)
        self.account = Account(*([*rows.values()] for rows in on_show), *kept(workspace)[len(ON_SHOW) :])

    def _read(self, table: Table) -> dict[str, Row]:
        """The rows that are not empty, by the address of their first cell."""
        grid = self._workspace.grid(table)
        found = {heading_of(cell): at for at, cell in enumerate(grid.rows[0])}
        if lost := [heading for heading in table.headings if heading not in found]:
            raise XlfishError(f"{table.name} has lost its column {listing(lost)}. Undo that.", grid.source)
        rows = {}
        for number, row in enumerate(grid.rows[1:], 1):
            cells, origin = [row[found[one]] for one in table.headings], grid.place(number, found[table.headings[0]])
            if errors := [cell for cell in cells if isinstance(cell, CellError)]:
                self._workspace.report.problem(f"This row holds the error {errors[0]}. Correct it.", origin)
            elif any(texts := tuple(as_text(cell).strip() for cell in cells)):
                rows[origin] = texts
        return rows

    @property
    def method(self) -> str:
        if not self.account.method:
            raise XlfishError(f"The hidden range {KEPT.name} has been changed. Undo that, or use Import.")
        return self.account.method[0][0]

    @property
    def addresses(self) -> dict[str, str]:
        """By the cell of each. Explorer's Copy as path adds quotation marks."""
        if not self._files:
            raise XlfishError("No file is listed here. Enter the path of one.", str(self._workspace.area(FILES)))
        return {origin: address.strip('"') for origin, (address,) in self._files.items()}

    def choices(self) -> list[Choice]:
        """What the user has left alone is as it was before: a guess, or an earlier choice."""
        account, report = self.account, self._workspace.report
        first = [
            (_reading(row), _reading(behind))
            for row, behind in zip(account.first_tables, account.choices, strict=False)
        ]
        shown = {origin: _reading(row) for origin, row in self._tables.items()}
        chosen = {origin: _choice(row, first) for origin, row in shown.items()}
        places = {one.place for one in chosen.values()}
        once: dict[Reading, str] = {}
        for origin, row in shown.items():
            if not row.place:
                report.problem("This row has no place. Enter one, such as data.xlsx#Sheet!A1:K30.", origin)
            elif chosen[origin] != GUESS:
                once.setdefault(chosen[origin], origin)
            elif row.place in places and row.taken_for:  # or a second use of the table would put an end to this one
                once.setdefault(Reading(row.place, taken_for=row.taken_for, rows=row.rows), origin)
        origins = ["", *once.values()]
        grid = Grid([TABLES.headings, *once], TABLES.name, lambda row, column: origins[row])
        return choices_in(grid, report) or []

    def assignments(self, names: Sequence[Name]) -> list[Assignment]:
        """The sheet's settings; then those changed elsewhere in the workbook; then those changed on the sheet."""
        first, given = {row[:2] for row in self.account.first_settings}, {}
        for origin, (name, value) in self._settings.items():
            if not re.fullmatch(r"\w+(\[.+\])?", name):
                self._workspace.report.problem("Enter the name of a setting here, or clear the row.", origin)
            elif value:
                given[_assignment(name, value, origin)] = (name, value) in first
        old, new = ([one for one, is_old in given.items() if is_old == wanted] for wanted in (True, False))
        latest: dict[tuple[str, str], Assignment] = {}
        for one in (*old, *self._changed(names), *new):
            latest = {at: other for at, other in latest.items() if at[0] != one.name or one.key not in ("", at[1])}
            latest[one.name, one.key] = one
        return [*latest.values()]

    def _changed(self, names: Sequence[Name]) -> list[Assignment]:
        """Warns of the changes that no setting can carry."""
        workspace, report = self._workspace, self._workspace.report
        for _, _, text, *_ in self.account.messages if not names else ():
            if text.startswith(EDITED):  # in the workbook before this one, whose import did not finish
                report.warn(text)
        then, now = {row[0]: row[1] for row in self.account.inputs}, input_texts(workspace, names)
        fed = {table.name for feed in workspace.feeds.values() for table in feed.fills}
        known = set(map(_input_of, then)) & set(map(_input_of, now))  # another release may have other inputs
        changed: dict[str, list[str]] = {}
        for label in then | now:
            if _input_of(label) in known and then.get(label) != now.get(label):
                changed.setdefault(_input_of(label), []).append(label)
        for one in names:  # what the user has confirmed is not to be guessed again
            switch = one.confirmed_by.name if isinstance(one, Value) and one.confirmed_by else ""
            if now.get(switch, "").lower() == "yes" and switch in changed:
                del changed[switch]
                changed[one.name] = [one.name]
        lists = {name.name for name in names if isinstance(name, Table) and is_list(name)}
        settings, lost = [], {}
        for name, labels in changed.items():
            origin = str(workspace.ranges.area(name))
            if name in lists and DIGEST + name not in now:  # all of it, since the usual names may go to other rows
                settings.append(_assignment(name, "none", origin))
                settings += [_assignment(label, now[label], origin) for label in now if _input_of(label) == name]
            elif name in fed or any(one.startswith(DIGEST) or one not in then or one not in now for one in labels):
                lost[name] = name in fed
            elif not name.endswith("_keep_data"):
                settings += [_assignment(label, now[label], origin) for label in labels]
        if settings:
            report.note(
                f"Settings changed since the last import were kept: {listing([*{s.name: 0 for s in settings}])}."
            )
        if edited := [name for name, is_fed in lost.items() if not is_fed]:
            report.warn(
                f"{EDITED} {listing(edited, 12)} since the last import. Those edits stay in the old workbook "
                "alone: make them again in the new one, or in the files."
            )
        if linked := [name for name, is_fed in lost.items() if is_fed]:
            report.warn(
                f"Run all fills {listing(linked, 12)}. Anything that you typed there stays in the old workbook."
            )
        return settings


def _input_of(label: str) -> str:
    return label.removeprefix(DIGEST).partition("[")[0]


def _assignment(name: str, value: str, origin: str) -> Assignment:
    return Assignment.parse(f"{name}={value}")._replace(origin=origin)


def _reading(row: Row) -> Reading:
    return Reading(*map(clean, row))


def _choice(row: Reading, first: Sequence[tuple[Reading, Reading]]) -> Reading:
    """Of an edited row, the cells that were left alone stay guesses: a unit may not suit another `taken_for`."""
    alike = [(old, behind) for old, behind in first if old.place == row.place]
    if not alike:
        return row
    old, behind = max(alike, key=lambda pair: sum(map(str.__eq__, pair[0], row)))
    if old == row:
        return behind
    if old.why != row.why:
        return row
    cells = Reading(*(now if now != then else chosen for now, then, chosen in zip(row, old, behind, strict=True)))
    return cells._replace(place=row.place, taken_for=row.taken_for)
