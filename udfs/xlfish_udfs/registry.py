"""Declaring a worksheet function once, for xlwings, the add-in's VBA, headless runs and the reference page."""

import inspect
import math
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, NamedTuple

import numpy as np

from xlfish import log
from xlfish.bridge import xlwings
from xlfish.cells import ERROR_CODES, Cell, CellError, Grid, from_windows, is_blank
from xlfish.report import XlfishError

MOST_CELLS = 2_000_000
LONGEST_TEXT = 255  # a longer one in a VBA function's array turns the whole result into #VALUE!
Result = float | str | Sequence[Sequence[Cell]] | np.ndarray
Table = list[list[Cell]]
Body = Callable[..., Result]


class NoAnswer(XlfishError):
    """The arguments are of the right kinds, but the sum cannot be done: #NUM! and not #VALUE!."""


class Argument(NamedTuple):
    name: str
    about: str
    optional: bool = False


class Function(NamedTuple):
    name: str
    about: str
    arguments: tuple[Argument, ...]
    body: Body
    for_xlwings: Any = None

    def cells(self, *values: Any) -> list[list[Cell]]:
        return self.evaluate(*values)[0]

    def evaluate(self, *values: Any) -> tuple[list[list[Cell]], str]:
        """The cells of the result, and the reason for any error among them."""
        try:
            if len(values) > len(self.arguments):
                raise XlfishError(f"{self.name} takes at most {len(self.arguments)} arguments.")
            padded = [*values, *[None] * (len(self.arguments) - len(values))]
            grids = [_grid(argument, value) for argument, value in zip(self.arguments, padded, strict=True)]
            passed_on = (c for grid in grids if grid for row in grid.rows for c in row if isinstance(c, CellError))
            if error := next(passed_on, None):
                shown = error if error.code in ERROR_CODES.values() else CellError("#VALUE!")
                return [[shown]], f"An argument holds the error {error}."
            with np.errstate(all="ignore"):
                return _cells(self.body(*grids)), "A value that this cell needs is missing."
        except XlfishError as error:
            return [[CellError("#NUM!" if isinstance(error, NoAnswer) else "#VALUE!")]], str(error)
        except Exception as error:
            return [[CellError("#VALUE!")]], log.unexpected(error)


FUNCTIONS: dict[str, Function] = {}
WHY = Function(
    "XF_WHY", "Says why an XF_ function gave an error.", (Argument("cell", "The cell with the error."),), lambda: ""
)  # it is written in VBA, so that it answers even when Python cannot


def function(**helps: str) -> Callable[[Body], Body]:
    """Register a function under its name in capitals. It gets a Grid for each argument, or None if left out."""

    def register(body: Body) -> Body:
        parameters = inspect.signature(body).parameters.values()
        arguments = tuple(Argument(p.name, helps[p.name], p.default is None) for p in parameters)
        declared = Function(body.__name__.upper(), " ".join((body.__doc__ or "").split()), arguments, body)
        FUNCTIONS[declared.name] = declared._replace(for_xlwings=for_xlwings(declared))
        return body

    return register


def for_xlwings(declared: Function, xlwings: Any = xlwings) -> Any:
    """The function as xlwings' server calls it. Errors go out as the text that XlfishCells.bas expects."""
    numbers = {code: number for number, code in ERROR_CODES.items()}

    @wraps(declared.body, assigned=("__doc__",))
    def call(*values: Any) -> list[list[Any]]:
        rows, reason = declared.evaluate(*values)
        return [[f"xlfish:{numbers[c.code]} {reason}" if isinstance(c, CellError) else c for c in row] for row in rows]

    call.__name__ = declared.name
    decorated = xlwings.func(call, category="xlfish", volatile=False)
    for argument in declared.arguments:  # raw, because xlwings' own reading turns an error into a blank
        decorated = xlwings.arg(argument.name, "raw", doc=argument.about)(decorated)
    return decorated


def _grid(argument: Argument, value: Any) -> Grid | None:
    rows = value if isinstance(value, list | tuple) else [value]
    rows = rows if rows and isinstance(rows[0], list | tuple) else [rows]
    if len(rows) * len(rows[0]) > MOST_CELLS:
        raise XlfishError(f"{argument.name} has over {MOST_CELLS:,} cells. Select just the table.")
    cells = [[from_windows(cell) for cell in row] for row in rows]
    is_single = len(cells) == len(cells[0]) == 1
    if all(is_blank(cell) for row in cells for cell in row):
        if argument.optional:
            return None
        if is_single:
            cells = [[None]]
    return Grid(
        cells,
        argument.name,
        lambda r, c: argument.name if is_single else f"{argument.name}, row {r + 1}, column {c + 1}",
    )


def _cells(result: Result) -> list[list[Cell]]:
    """In an array of numbers, NaN is #N/A. In a table with headings, it is an empty cell."""
    if isinstance(result, str):
        return [[_shortened(result)]]
    if isinstance(result, float | np.ndarray):
        if np.isinf(result).any():
            raise NoAnswer("The result is too large to hold.")
        return [
            [CellError("#N/A") if math.isnan(x) else x for x in row]
            for row in np.atleast_2d(result).astype(float).tolist()
        ]
    return [[_in_table(cell) for cell in row] for row in result]


def _in_table(cell: Cell) -> Cell:
    if isinstance(cell, str | bool):
        return _shortened(cell) if isinstance(cell, str) else cell
    return float(cell) if isinstance(cell, float | int | np.number) and math.isfinite(cell) else ""


def _shortened(text: str) -> str:
    """Cut from the middle, because a finding ends with what to do. Excel counts in units of UTF-16."""
    units = text.encode("utf-16-le", errors="replace")
    if len(units) <= 2 * LONGEST_TEXT:
        return text
    kept = 2 * (LONGEST_TEXT // 2)
    return "…".join(part.decode("utf-16-le", errors="ignore") for part in (units[:kept], units[-kept:]))
