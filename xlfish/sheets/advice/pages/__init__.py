"""The sheets of advice."""

from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.status_page import CrossCheck
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.pages import long_term, options, prediction
from xlfish.sheets.advice.pages.prediction import Estimated
from xlfish.sheets.stock.shape import StockShape

__all__ = ["SHEETS", "WORKINGS", "Estimated", "advice_pages", "cross_checks"]

SHEETS = {"Advice": "The table of catch options.", **long_term.SHEETS}
WORKINGS = {"Prediction": "The formulas behind the catch options."}


def cross_checks(frame: Frame, names: AdviceNames) -> list[CrossCheck]:
    return options.cross_checks(frame.builder, names.short)


def advice_pages(frame: Frame, draft: Draft, shape: StockShape, names: AdviceNames, estimated: Estimated) -> None:
    page = frame["Advice"]
    page.table(names.options, options.HEADER_ROW, 1, draft.rows[names.options.name])
    options.advice_page(
        page, shape, names.short, prediction.prediction_page(frame["Prediction"], shape, names, estimated)
    )
    long_term.pages(frame, shape, names.long)
