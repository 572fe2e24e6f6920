"""Two buttons for learning how a fit works: Step and Explain."""

import math
import re

import numpy as np

from xlfish.book.layout import Table, Value
from xlfish.book.protocol import Book
from xlfish.book.xlsx.formulas import with_values
from xlfish.cells import Area, Cell, as_text
from xlfish.kit.running.finishing import log
from xlfish.kit.running.workspace import Contents, Outcome, Workspace
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.optimise import evaluate, minimise
from xlfish.report import XlfishError
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs import reading

ROWS_SEARCHED, COLUMNS_SEARCHED = 170, 70  # more than a block has years and ages
MOST_SHOWN = 8  # values of a range
MEANINGS = {
    "ln N": "The log of the thousands of fish of that age on 1 January of that year: N = {}.",
    "ln alpha": "The log of the survey's catchability, the index that a thousand fish give: alpha = {}.",
    "ln F": "The log of that year's fishing mortality where selectivity is 1: F = {}.",
    "ln S": "The log of the selectivity at that age: S = {}.",
    "beta": "The power to which N is raised in the index. At 1 the index is in proportion to N.",
    "a50": "The age at which the gear takes half as large a share as of the oldest fish.",
    "a95": "The age at which the gear takes 95% as large a share as of the oldest fish.",
}


def step(workspace: Workspace) -> Outcome:
    inputs = reading.read(workspace.reader)
    model, start = Model(inputs.stock, inputs.settings), np.nan_to_num(inputs.start)  # as the formulas read a blank
    labels = model.parameters.labels
    free = np.flatnonzero(model.used & ~np.isin(labels, list(inputs.hold)))
    with np.errstate(all="ignore"):
        before = evaluate(model, start, model.observed)[0]
    if before == np.inf or not len(free):
        text = (
            "No step can be taken from these parameters. Release a held one, or press Fit, which finds its own start."
        )
        raise XlfishError(text, workspace.reader.place(layout.PARAMETERS))
    found = minimise(model, start, free, model.observed, most_iterations=1)
    farthest = int(np.argmax(np.abs(found.parameters - start)))
    headline = f"SSR_T went from {before:,.4f} to {found.objective:,.4f}. " + (
        "No step can lower it much: press Fit for the standard errors and the verdict."
        if before - found.objective < 1e-4
        else f"{labels[farthest]} moved most, from {start[farthest]:.3f} to {found.parameters[farthest]:.3f}."
    )
    moved: Contents = {(labels[at],): {"value": found.parameters[at], "se": None, "before": start[at]} for at in free}
    workspace.retype()
    workspace.update(layout.PARAMETER_TABLE, moved)
    log(workspace, ("step", headline, None))
    workspace.commit()
    return Outcome([headline])


def explain(workspace: Workspace) -> Outcome:
    book = workspace.ranges.book
    if workspace.selected is None:
        raise XlfishError("Select a cell first. In a terminal, add --cell, as in --cell 'Model!J20'.")
    sheets = {area.sheet.casefold(): area.sheet for area in book.names().values() if area}
    cell = workspace.selected.part(0, 0)
    cell = cell._replace(sheet=sheets.get(cell.sheet.casefold(), cell.sheet))
    value, formula = book.read(cell)[0][0], book.formula(cell)
    meaning = _in_block(book, cell) or _in_named_range(book, cell, value)
    if not (meaning or formula):
        raise XlfishError("This cell has no formula and is no input or result. Select a number on Model.", str(cell))
    filled = with_values(
        _unguarded(formula) if isinstance(value, float) else formula,
        cell.sheet,
        book.names(),
        lambda area: _values(book, area),
    )
    lines = [f"{cell}. {meaning[0]}" if meaning else str(cell), *meaning[1:]]
    return Outcome([*lines, f"{filled} = {_shown(value)}" if formula else f"Its value is {_shown(value)}."])


def _unguarded(formula: str) -> str:
    """Of a formula that gives a number: without the tests that would have left its cell blank."""
    call = re.fullmatch(r"=?(IF|IFERROR)\((.*)\)", formula, re.S)
    if not call:
        return formula
    parts, depth = [""], 0
    for piece in re.findall("\"[^\"]*\"|'[^']*'|.", call[2], re.S):
        depth += (piece in "({") - (piece in ")}")
        if depth < 0:  # the call ends before the formula does
            return formula
        parts[-1:] = [parts[-1], ""] if piece == "," and not depth else [parts[-1] + piece]
    outcomes = parts[1:] if call[1] == "IF" else parts
    kept = [one for one in outcomes if one != '""']
    return _unguarded(kept[0]) if len(outcomes) == 2 and len(kept) == 1 else formula


def _shown(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.0f}" if 1e4 <= abs(cell) < 1e15 else f"{cell:.5g}"
    return f'"{as_text(cell)}"'


def _values(book: Book, area: Area) -> str:
    if area.height * area.width == 1:
        text = _shown(book.read(area)[0][0])
        return f"({text})" if text.startswith("-") else text
    rows = book.read(area._replace(height=min(area.height, 200), width=min(area.width, 200)))
    cells = [_shown(cell) for row in rows for cell in row if cell is not None]
    return "{" + ", ".join(cells if len(cells) <= MOST_SHOWN else [*cells[:MOST_SHOWN], "..."]) + "}"


def _in_block(book: Book, cell: Area) -> list[str]:
    """From the title and the equation over the block, which move with it when rows or columns are inserted."""
    up, left = min(cell.row - 1, ROWS_SEARCHED), min(cell.column - 1, COLUMNS_SEARCHED)
    rows = book.read(cell.part(-up, -left, up + 1, left + 1))
    for column in reversed(range(left)):
        for row in reversed(range(2, up)):
            if rows[row + 1][column] is None:
                break
            corner, title, equation = (rows[row - above][column] for above in (0, 2, 1))
            if as_text(corner).lower() in ("year", "age") and isinstance(title, str) and isinstance(equation, str):
                key, heading = rows[up][column], rows[row][left]
                where = f"year {key:g}" if isinstance(key, float) else as_text(key)
                which = f"age {heading:g}" if isinstance(heading, float) else as_text(heading)
                return [f"{re.sub(r'^[0-9.]+ ', '', title)}: {where}, {which}".rstrip(", ") + ".", equation]
    return []


def _in_named_range(book: Book, cell: Area, value: Cell) -> list[str]:
    for name in (*layout.NAMES, layout.TRUTH):
        area = book.names().get(name.name)
        if not (area and area.overlaps(cell)) or name.role == "internal":
            continue
        if isinstance(name, Value):
            return [f"{name.name}: {name.about}"]
        if isinstance(name, Table):
            keys = book.read(area.part(cell.row - area.row, 0, 1, max(1, len(name.keys))))[0]
            key, heading = ", ".join(map(as_text, keys)), book.read(area.part(0, cell.column - area.column))[0][0]
            lines = [
                f"{name.name}: {key}, {'age ' if isinstance(heading, float) else ''}{as_text(heading)}.",
                name.about,
            ]
            if name == layout.PARAMETER_TABLE and heading == "value" and isinstance(value, float):
                meanings = (text for kind, text in MEANINGS.items() if key.startswith(kind))
                lines[1] = next(meanings, name.about).format(_shown(math.exp(min(value, 700))))
                if book.read(area.part(cell.row - area.row, area.width))[0][0] == layout.SHARED:
                    lines[1] = (
                        f"This cell is not used. From {layout.CATCHABILITY_AGE.name} up, a survey's ages share the "
                        "ln alpha of the youngest of them."
                    )
            return lines
    return []
