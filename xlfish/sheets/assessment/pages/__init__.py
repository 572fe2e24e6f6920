"""The assessment's own sheets, in front of those of its parts."""

from collections.abc import Callable

from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Cover, Frame, Part, as_part
from xlfish.report import Report
from xlfish.sheets.assessment import layout
from xlfish.sheets.assessment.layout import Chain
from xlfish.sheets.assessment.pages.chain import chain_page

Parts = dict[str, Callable[[Report], object]]


def _cover(chain: Chain) -> Cover:
    return Cover(
        "A whole assessment, from samples to advice",
        "Market samples give the catch at age and its weights. The survey gives the index and the stock weights. "
        f"Model 8 gives this year's catch weights. All of that feeds {chain.stock.model}, whose fit gives the "
        "advice; and a regression forecast gives a second opinion on this year's recruits. Each method has its own "
        "sheets, in one colour.",
        (
            ("Check", "Chain shows the state of each method, and what goes from one to the next."),
            ("Run all", "Press Run all, or: xlfish run BOOK.xlsx. It runs only what is out of date, in order."),
            ("Advise", f"Read Checks, then {chain.title} Summary and {chain.title} Advice."),
        ),
        {
            "Chain": "The methods, the choice of stock model, and the links.",
            "Checks": "The verdict of each method, and what the links did.",
        },
    )


def build(chain: Chain, draft: Draft, parts: Parts, report: Report) -> bytes:
    """Each of `parts` makes its method's workbook, which here becomes sheets of this one."""
    frame = Frame(_cover(chain), Report())
    for method, title in chain.titles.items():
        own = Report()
        try:
            with as_part(Part(title, frame, chain.feeds)):
                parts[method](own)
        finally:
            report.extend(own)
    chain_page(frame["Chain"], chain, draft)
    in_use = f'COUNTIF({frame.builder.column(layout.LINKS, "use").absolute},"linked")'
    return frame.finish(draft, layout.NAMES, chain.record, layout.SOURCE, [(chain.all, in_use)], feeds=chain.feeds)
