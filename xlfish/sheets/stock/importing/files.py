"""Find a stock's tables among the user's files."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from xlfish.book.layout import Table
from xlfish.formats.tables import File
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.importing.by_year.joining import used
from xlfish.kit.importing.finding import Finder
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.workspace import Workspace
from xlfish.sheets.stock.importing import evidence, remarks
from xlfish.sheets.stock.importing.discards import split_parts
from xlfish.sheets.stock.importing.meanings import role_of, wanted_of
from xlfish.sheets.stock.importing.plus_group import take_plus_group
from xlfish.sheets.stock.importing.standard import StandardFiles
from xlfish.sheets.stock.importing.standard.pieces import Declared
from xlfish.sheets.stock.importing.totals import choose_totals
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.stock.naming import name_from


class Gathered(NamedTuple):
    data: Data
    workbooks: dict[str, Workspace]  # of ours, whose results may be taken
    declared: dict[str, Declared]  # in Lowestoft files: by survey, and under "" for the catch


def gather_stock(
    sources: Sources,
    names: StockNames,
    others: Sequence[Table],
    draft: Draft,
    apart: Mapping[File, Table | None] = {},
    keeps_younger: bool = False,
) -> Gathered:
    """`others` are the model's own tables, which are known by their headings.

    It reads the files that are `apart` itself, each for a table or for settings.
    `keeps_younger` is for a model whose ages may start before those of the catch.
    """
    report = sources.report
    finder = Finder(wanted_of(names), (names.surveys, *names.plus_ages, *others), partial(role_of, names), report)
    standard = StandardFiles(sources, names, finder, keeps_younger)
    sources.expect(table.name for table in dict.fromkeys([*finder.sources, *apart.values()]) if table)
    workbooks, rest = sources.own_workbooks([file for file in standard.others if file not in apart])
    with finder.telling(), standard.telling():
        standard.take(rest)
        finder.settle(table for table in finder.sources if table != names.landings)
        remarks.take_stated_units(sources.notes, finder, names, report)
        evidence.take_weight_units(finder, names, report)
        choose_totals(finder, names, report)
        finder.settle([names.landings])
        report.raise_problems()
        evidence.take_proportions(finder, names, report)
        evidence.take_units(finder, names, report)
    sources.finish()
    catch = used(finder.sources[names.catch])
    if catch and all("discards" in source.part for source in catch):
        raise sources.lacking("the landings at age, to add to the discards")
    split_parts(finder, names)
    data = finder.data()
    remarks.take_one_m([grid for file in rest for grid in sources.grids(file) if not file.picks], data, names, report)
    take_plus_group(names, data, finder.plus_ages, draft, report)
    standard.finish(data, draft, is_alone=not workbooks)
    draft[names.name] = [None if workbooks else name_from(sources.paths)]
    report.raise_problems()
    return Gathered(data, workbooks, standard.declared)
