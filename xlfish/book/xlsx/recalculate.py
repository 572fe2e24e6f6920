"""Bring the stored results of formulas up to date, with formualizer as the engine.

A formula that the engine cannot be trusted with keeps its stored result while nothing that it reads has
changed. Otherwise it loses the result, as does every formula that depends on it, until Excel opens the
file. A stale number is never left standing.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, partial
from typing import Any

import formualizer

from xlfish.book.xlsx.formulas import ADD_IN_CALL, Inspector, for_the_engine, is_one_add_in_call
from xlfish.book.xlsx.graph import Graph
from xlfish.book.xlsx.package import Package
from xlfish.book.xlsx.watch_results import Watches
from xlfish.book.xlsx.worksheet import Formula, Worksheet
from xlfish.cells import MOST_COLUMNS, MOST_ROWS, UNCALCULATED, Area, Cell, CellError

_ERRORS = {
    "Div": "#DIV/0!", "Na": "#N/A", "Name": "#NAME?", "Null": "#NULL!",
    "Num": "#NUM!", "Ref": "#REF!", "Value": "#VALUE!",
}  # fmt: skip
_KINDS = {code: kind for kind, code in _ERRORS.items()}
_FEW = 10  # formulas on a sheet, such as a status line over a long table
_TILE = 24  # results are fetched in squares of this many cells a side

Functions = Mapping[str, Callable[..., list[list[Cell]]]]
"""The add-in's worksheet functions, by name."""
Results = dict[Formula, list[list[Cell]]]


def recalculate(
    package: Package, watches: Watches, changed: Sequence[Area], load_functions: Callable[[], Functions]
) -> list[Area]:
    """Store every formula's result. Returns the formulas that are left without one."""
    lost = _recalculate(package, watches.formulas, [*changed, *watches.store(changed)], load_functions)
    if changed := watches.store([]):  # a watched column has formulas of the user's, whose results are new
        lost = _recalculate(package, watches.formulas, changed, load_functions)
    return lost


def _recalculate(
    package: Package, settled: Collection[Formula], changed: Sequence[Area], load_functions: Callable[[], Functions]
) -> list[Area]:
    formulas = [formula for name in package.sheet_names for formula in package.sheet(name).formulas.values()]
    formulas = [formula for formula in formulas if formula not in settled] if settled else formulas
    functions = load_functions() if "XF_" in "".join([formula.text for formula in formulas]).upper() else {}
    inspector = Inspector(package, functions)
    graph = Graph(inspector, formulas)
    doubtful = set(inspector.doubtful(formulas))
    while True:
        results, lost = {}, set()
        if doubtful:
            stale = (
                doubtful if package.was_saved_uncalculated else doubtful & graph.behind(doubtful).dependents(changed)
            )
            lost = stale | {f for f in doubtful if _stored(package, f)[0][0] == UNCALCULATED}
            lost |= graph.dependents([formula.area for formula in lost])
        frozen = doubtful | lost
        if to_calculate := [f for f in formulas if f not in frozen] if frozen else formulas:
            results = _calculate(package, inspector, to_calculate, [*frozen, *settled], functions)
        # An error that was not there before may be the engine's own, so its source is not trusted either.
        failed = [formula for formula, rows in results.items() if _is_new_error(package, formula, rows)]
        if not failed:
            break
        doubtful |= graph.sources(failed)

    results.update({f: [[UNCALCULATED] * f.area.width] * f.area.height for f in lost})
    _store(package, results)
    return [formula.area for formula in formulas if lost and formula in lost]


def _store(package: Package, results: Results) -> None:
    for formula, rows in results.items():
        sheet, area = package.sheet(formula.area.sheet), formula.area
        for row, values in enumerate(rows, area.row):
            for column, value in enumerate(values, area.column):
                sheet.set(row, column, value)


def _stored(package: Package, formula: Formula) -> list[list[Cell]]:
    return package.sheet(formula.area.sheet).values(formula.area)


def _is_new_error(package: Package, formula: Formula, rows: list[list[Cell]]) -> bool:
    first = rows[0][0]
    if not isinstance(first, CellError):
        return False
    is_meant = is_one_add_in_call(formula.text) or (first.code == "#N/A" and "NA()" in formula.text.upper())
    return first == UNCALCULATED or not (is_meant or first == _stored(package, formula)[0][0])


def _calculate(
    package: Package,
    inspector: Inspector,
    formulas: Sequence[Formula],
    frozen: Collection[Formula],
    functions: Functions,
) -> Results:
    by_sheet = defaultdict(list)
    for formula in formulas:
        by_sheet[formula.area.sheet].append(formula)
    needed = inspector.sheets_read(formulas)
    needed |= {name for name, own in by_sheet.items() if len(own) > _FEW or _reads_own_sheet(inspector, own)}
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False  # threads cost more than they save at this size
    config = formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)
    try:
        engine = formualizer.Workbook.from_bytes(_with_room_to_spill(package, formulas, needed), config=config)
        engine.set_temporal_egress("serial")
        for formula in frozen:
            engine.set_value(*formula.area[:3], _to_engine(_stored(package, formula)[0][0]))
        for name, function in functions.items():
            engine.register_function(name, partial(_call, function))
        for formula in formulas:
            if functions and ADD_IN_CALL.search(formula.text):
                engine.set_formula(*formula.area[:3], for_the_engine(formula))
        engine.evaluate_all()
    except Exception:  # the engine's failures have no common class; the formulas are then all doubtful
        return {formula: [[UNCALCULATED]] for formula in formulas}
    results = {}
    for name, on_sheet in by_sheet.items():
        results.update(_results(package.sheet(name), engine.sheet(name), on_sheet))
    return results


def _reads_own_sheet(inspector: Inspector, formulas: Sequence[Formula]) -> bool:
    read = [inspector.precedents(formula) for formula in formulas]
    return any(areas is None or any(area.sheet == formulas[0].area.sheet for area in areas) for areas in read)


def _with_room_to_spill(package: Package, formulas: Sequence[Formula], sheets: Collection[str]) -> bytes:
    """The file for the engine, which takes an array formula's stored results for cells in its way."""
    stored = {formula: _stored(package, formula) for formula in formulas if formula.is_array}
    _store(package, {formula: [[None] * len(row) for row in rows] for formula, rows in stored.items()})
    try:
        return package.to_bytes(sheets)
    finally:
        _store(package, stored)


def _results(sheet: Worksheet, engine_sheet: Any, formulas: Sequence[Formula]) -> Results:
    # One more row and column than a formula covers show whether its result has spilled past its place.
    @cache
    def fetch(tile: tuple[int, int], height: int, width: int) -> Any:
        top, left = tile[0] * _TILE + 1, tile[1] * _TILE + 1
        bottom, right = min(top + _TILE + height, MOST_ROWS), min(left + _TILE + width, MOST_COLUMNS)
        return engine_sheet.get_values(formualizer.RangeAddress(sheet.name, top, left, bottom, right))

    def has_spilled(value: Any, row: int, column: int) -> bool:
        return (row, column) not in sheet.formulas and value not in (None, "") and sheet.value(row, column) is None

    results: Results = {}
    for formula in formulas:
        _, row, column, height, width = formula.area
        block = fetch(((row - 1) // _TILE, (column - 1) // _TILE), height, width)
        down, right = (row - 1) % _TILE, (column - 1) % _TILE
        if (
            row + height > MOST_ROWS
            or column + width > MOST_COLUMNS
            or has_spilled(block[down + height][right], row + height, column)
            or has_spilled(block[down][right + width], row, column + width)
            or block[down + height - 1][right + width - 1] is None
        ):
            results[formula] = [[UNCALCULATED]]
        elif formula.is_array:
            results[formula] = [list(map(_from_engine, r[right : right + width])) for r in block[down : down + height]]
        else:
            results[formula] = [[_from_engine(block[down][right])]]
    return results


def _call(function: Callable[..., list[list[Cell]]], *arguments: Any) -> Any:
    def cell(value: Any) -> Cell:
        return None if value is None else _from_engine(value)

    rows = function(*([list(map(cell, row)) for row in a] if isinstance(a, list) else cell(a) for a in arguments))
    values = [list(map(_to_engine, row)) for row in rows]
    return values[0][0] if len(values) == len(values[0]) == 1 else values


def _from_engine(value: Any) -> Cell:
    if isinstance(value, (str, bool)):
        return value
    if isinstance(value, (float, int)):
        return float(value) if math.isfinite(value) else CellError("#NUM!")
    if isinstance(value, dict) and value.get("kind") in _ERRORS:
        return CellError(_ERRORS[value["kind"]])
    return UNCALCULATED


def _to_engine(cell: Cell) -> Any:
    if isinstance(cell, CellError):
        return {"type": "Error", "kind": _KINDS.get(cell.code, "Value")}
    return "" if cell is None else cell
