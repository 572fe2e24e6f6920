"""The list of what a new year still lacks, which Add a year makes and every fit consults."""

from typing import Literal, NamedTuple

from xlfish.book.layout import Name, Table
from xlfish.cells import Cell, as_text
from xlfish.formats.records import Heading, Key
from xlfish.kinds import texts
from xlfish.kit.running.workspace import Workspace
from xlfish.report import XlfishError, listing

SHEET = "New year"
LIST = Table(
    "xlfish_new_year",
    "internal",
    "What Add a year has left for the user.",
    fields=texts("what", "where", "empty", "leave", "advice", "need", "name", "key", "columns"),
)
SEPARATOR = "|"

Need = Literal["needed", "wanted", "optional", "check"]
"""While it is empty, Fit refuses; or warns; or goes on. The last is a value that was kept, and may be stale."""


class Awaited(NamedTuple):
    name: Name
    key: Key = ()  # of a row; for a long table, the year that is to be pasted under it
    need: Need = "wanted"
    advice: str = ""
    columns: tuple[Heading, ...] = ()  # by default, those of the nearest filled row above


class Revision(NamedTuple):
    name: Name
    where: str
    old: Cell
    new: Cell


def open_rows(workspace: Workspace) -> list[dict[str, str]]:
    """Those that are neither filled nor ticked off."""
    if not workspace.has(LIST) or workspace.area(LIST).width != len(LIST.fields):
        return []
    rows = [dict(zip(LIST.headings, map(as_text, row), strict=True)) for row in workspace.grid(LIST).rows[1:]]
    return [row for row in rows if row["name"] and row["empty"] not in ("0", "") and row["leave"].lower() != "yes"]


def _of(workspace: Workspace, prefix: str, *needs: Need) -> list[dict[str, str]]:
    return [row for row in open_rows(workspace) if row["name"].startswith(f"{prefix}_") and row["need"] in needs]


def _in_a_sentence(rows: list[dict[str, str]], most: int = 6) -> str:
    return listing([row["what"] for row in rows], most, "; ")  # since each has commas of its own


def require_filled(workspace: Workspace, prefix: str) -> None:
    if rows := _of(workspace, prefix, "needed"):
        raise XlfishError(
            f"The new year has empty cells in {_in_a_sentence(rows)}. Fill them in; "
            f"the sheet {SHEET} has links to them. For what is truly missing, type NA.",
            str(workspace.area(LIST).part(1, 0)),
        )


def warn_of_empty(workspace: Workspace, prefix: str) -> None:
    if rows := _of(workspace, prefix, "needed", "wanted"):
        workspace.report.warn(
            f"Still empty for the new year: {_in_a_sentence(rows, 12)}. Fill them in, or on the "
            f"sheet {SHEET} choose to leave them.",
            str(workspace.area(LIST).part(1, 0)),
        )
