"""The sheets of the market workbook. Its tables grow with the data, so no size is built in."""

import numpy as np

from xlfish.cells import MOST_COLUMNS, MOST_ROWS, Rows
from xlfish.kit.building.common_pages import settings_page
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Cover, Frame
from xlfish.kit.building.navigation import Sheet
from xlfish.report import Report
from xlfish.sheets.market import layout
from xlfish.sheets.market.inputs.data import Data
from xlfish.sheets.market.pages import answer, design, entry, explore, results
from xlfish.sheets.market.pages.workings import Workings

COVER = Cover(
    "Catch at age from market samples",
    "Fish are sampled boat by boat, and most cells get no sample: a cell is one year, season, gear and area. This "
    "workbook estimates the numbers landed at age in every cell, with their uncertainty, by the Bayesian hierarchical "
    "model of Hirst, Tvette, Storvik and Aanes. Fish that were measured but not aged count too.",
    (
        ("Check", "Look over Samples, Landings and Settings. Press Check data, and see on Coverage what is sampled."),
        ("Fit", "Press Fit on the xlfish tab, or in a terminal: xlfish run BOOK.xlsx."),
        ("Read", "Read the Overview and Checks. To compare ways of sampling, list them on Plans and press Design."),
    ),
    {
        "Overview": Sheet("answer", "The last year's catch at age.", True),
        "Samples": Sheet("input", "The sampled fish: ages, weights and lengths.", True),
        "Landings": Sheet("input", "The weight landed in each cell.", True),
        entry.EXTRAS: Sheet("input", "Which areas touch, and how ages are misread. Both may be left empty."),
        "Settings": Sheet("input", "The age groups, the factors, and how long to sample.", True),
        "Coverage": Sheet("result", "Samples against landings, before anything is fitted."),
        "Totals": Sheet("result", "Each year's catch at age, beside ratio raising."),
        "Catch": Sheet("result", "Catch at age in total, by area, gear and season, and in every cell."),
        "Explore": Sheet("result", "Charts of any cell or area, and the correlations between ages."),
        "Plans": Sheet("input", "Sampling plans to compare: boats, fish to age, and fish only to measure."),
        "Design": Sheet("result", "The precision that each plan would give, against its effort."),
        "Checks": Sheet("guide", "The verdict, warnings, and what was left out."),
        "Weights": Sheet("working", "Mean weight at age, with the rows of Catch."),
        "Lengths": Sheet("working", "Mean length at age, likewise."),
        "Balance": Sheet("working", "Numbers times weights, against the landings."),
        "Correlations": Sheet("working", "Between the ages of every year's total, as a list."),
        "Proportions": Sheet("working", "The proportions at age in the cell that Explore draws."),
        "Design by age": Sheet("working", "Each plan's precision in each age group."),
    },
)


def build(draft: Draft, data: Data, coverage: Rows, groups: int | None, report: Report) -> bytes:
    """`groups` is the number of age groups, if it is known."""
    frame = Frame(COVER, report)
    entry.pages(frame, draft, data)
    settings_page(frame["Settings"], draft, layout.SETTINGS, value_width=24)
    workings = Workings(frame.chart_data, groups)
    answer.page(frame["Overview"], workings)  # first, so that the status is on no long sheet
    sums = results.pages(frame, coverage, groups or 0, workings)
    explore.pages(frame, draft, workings, len(np.unique(data.lists[layout.LANDINGS].values["year"])))
    design.pages(frame)
    for page in frame.pages.values():  # codes and age groups are text on purpose
        page.sheet.ignore_errors({"number_stored_as_text": page.at(1, 1, MOST_ROWS, MOST_COLUMNS).a1()})
    return frame.finish(draft, layout.NAMES, layout.RECORD, layout.SOURCE, [(layout.FIT, one) for one in sums])
