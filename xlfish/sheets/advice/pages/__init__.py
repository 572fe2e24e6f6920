"""The sheets of advice."""

from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.status_page import CrossCheck
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.pages import long_term, options, prediction, scenarios
from xlfish.sheets.advice.pages.prediction import Estimated
from xlfish.sheets.stock.discards import has_discards
from xlfish.sheets.stock.shape import StockShape

__all__ = ["SHEETS", "WORKINGS", "Estimated", "advice_pages", "cross_checks"]

SHEETS = {
    "Advice": "The advised catch, ICES' catch scenarios, and what they assume.",
    "Options": "Your own catch options, which follow each change at once.",
    **long_term.SHEETS,
}
WORKINGS = {"Prediction": "The formulas behind the catch options."}


def cross_checks(frame: Frame, names: AdviceNames) -> list[CrossCheck]:
    return options.cross_checks(frame.builder, names.short)


def advice_pages(frame: Frame, draft: Draft, shape: StockShape, names: AdviceNames, estimated: Estimated) -> None:
    frame["Options"].table(names.options, options.HEADER_ROW, 1, draft.rows[names.options.name])
    found = prediction.prediction_page(frame["Prediction"], shape, names, estimated)
    options.options_page(frame["Options"], shape, names.short, found)
    scenarios.advice_page(frame, shape, names, has_discards(draft.rows[shape.names.landed_fraction.name]))
    long_term.pages(frame, shape, names.long)
