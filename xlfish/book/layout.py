"""The vocabulary in which a method declares its named ranges.

A name is declared once. The builder, the reader, the writer, `--set` and the reference page all use that.
"""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from xlfish.cells import Cell
from xlfish.kinds import AGE, YEAR_KEY, YES_NO, Choice, Field, Kind, Text

FORMAT = 2

Role = Literal["input", "result", "formula", "internal"]
"""Who fills it: the user, a run, a live formula, or xlfish for its own bookkeeping."""


class Value(NamedTuple):
    """One cell, or two side by side for a range such as first and last age."""

    name: str
    role: Role
    about: str
    label: str = ""
    kind: Kind = Text()
    default: tuple[Cell, ...] = (None,)  # its length is the number of cells
    optional: bool = False
    confirmed_by: "Value | None" = (
        None  # of a setting that xlfish may guess: a yes or no, which setting it turns to yes
    )
    formerly: tuple[Cell, ...] = ()  # of a newer setting: what it is for a workbook that lacks it, also after Rebuild
    is_yearly: bool = False  # it holds for one year alone, so Add a year clears it and lists it
    alone: str = ""  # what messages call it, if its label leans on the row above


class Table(NamedTuple):
    """A header row and the rows under it. Rows are found by their keys, and columns by their headings."""

    name: str
    role: Role
    about: str
    keys: tuple[Field, ...] = ()
    fields: tuple[Field, ...] = ()
    by_age: Field | None = None  # a column like this one for each age, headed by the age
    is_open: bool = False  # the user may add rows (and if it has no fields, columns) with no rebuild
    more_headings: str = ""  # a pattern for further columns, which the workbook's size decides
    label: str = ""  # its title on its sheet, if that is not just its name in words

    @property
    def headings(self) -> list[str]:
        return [field.heading for field in self.keys + self.fields]


class Column(NamedTuple):
    """One column of a table without its heading, under a name of its own."""

    name: str
    role: Role
    about: str
    table: Table
    field: Field


Name = Value | Table | Column

FORMAT_VERSION = Value("xlfish_format", "internal", "The version of the workbook format.", "Workbook format")


class Prefix(NamedTuple):
    """Shorthand for declaring one method's names."""

    method: str

    def setting(self, name: str, label: str, kind: Kind, default: Cell, about: str) -> Value:
        """With no default it may be left blank."""
        return Value(f"{self.method}_{name}", "input", about, label, kind, (default,), optional=default is None)

    def span(self, name: str, label: str, about: str, kind: Kind = AGE, optional: bool = True) -> Value:
        return Value(f"{self.method}_{name}", "input", about, f"{label} (first, last)", kind, (None, None), optional)

    def at_age(self, name: str, about: str, field: Field, role: Role = "input", label: str = "") -> Table:
        return Table(f"{self.method}_{name}", role, about, (YEAR_KEY,), by_age=field, label=label)

    def result(
        self, name: str, about: str, *fields: Field, keys: tuple[Field, ...] = (), by_age: Field | None = None
    ) -> Table:
        """With keys its rows are fixed. With none it grows and shrinks."""
        return Table(f"{self.method}_{name}", "result", about, keys, fields, by_age)

    def internal(self, name: str, about: str, *fields: Field) -> Table:
        return Table(f"{self.method}_{name}", "internal", about, fields=fields)

    def convention(self, about: str) -> Value:
        return self.setting("convention", "Convention", Choice(("recommended", "paper")), "recommended", about)

    def keep_data(self) -> Value:
        return self.setting(
            "keep_data",
            "Keep the data on Rebuild",
            YES_NO,
            "yes",
            "no: Rebuild gives empty tables to paste your own data into.",
        )

    def name(self, example: str) -> Value:
        """No result rests on it."""
        return self.setting("name", "Name", Text(), None, f"The title of the Overview, such as {example}.")

    def source(self) -> Value:
        return Value(f"{self.method}_source", "input", "Where the data came from, in your own words.", optional=True)


def flattened(groups: Mapping[str, Sequence[Value]]) -> tuple[Value, ...]:
    """The settings under all the headings of a Settings sheet."""
    return tuple(value for group in groups.values() for value in group)
