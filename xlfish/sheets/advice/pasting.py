"""What advice takes from the data that were pasted into an empty workbook."""

from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running.reader import Reader
from xlfish.report import Report
from xlfish.sheets.advice.inputs import usual_options
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.stock.shape import StockShape


def fill_blank_tac(draft: Draft, shape: StockShape, names: AdviceNames) -> None:
    reader, stock = Reader(draft, Report()), shape.names
    data = {table: contents_of(reader, table) for table in (stock.catch, stock.catch_weight)}
    usual = {row["kind"]: row["value"] for row in usual_options(stock, data).values()}
    options = contents_of(reader, names.options)
    for row in options.values():
        if row["kind"] == "tac" and row["value"] is None:
            row["value"] = usual["tac"]
    draft.set_table(names.options, shape.keys(names.options), options)
