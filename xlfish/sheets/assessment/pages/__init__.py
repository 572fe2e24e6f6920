"""The assessment's own sheets, in front of those of its parts."""

from collections.abc import Callable

from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Cover, Frame, Part, as_part
from xlfish.kit.building.navigation import Sheet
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
        "advice; and a regression forecast gives a second opinion on this year's recruits. Tabs that start with a "
        "method's name are that method's, and the others are the stock's.",
        (
            ("Check", "Chain shows the state of each method, and what goes from one to the next."),
            ("Run all", "Press Run all, or: xlfish run BOOK.xlsx. It runs only what is out of date, in order."),
            ("Advise", "The advice is on Overview, and its scenarios on Advice. Read Checks before you pass it on."),
        ),
        {
            "Overview": Sheet("answer", "The advice and the state of the stock, on one page."),
            "Chain": Sheet("input", "The state of each method, the choice of stock model, and the links."),
            "Checks": Sheet("guide", "Every method's failed checks and warnings, and what the links did."),
        },
    )


def build(chain: Chain, draft: Draft, parts: Parts, report: Report) -> bytes:
    """Each of `parts` makes its method's workbook, which here becomes sheets of this one."""
    frame = Frame(_cover(chain), Report())
    for method in dict.fromkeys([chain.model, *chain.parts]):  # the stock's tabs come first
        own = Report()
        try:
            with as_part(Part(chain.titles[method], frame, chain.feeds, has_the_answer=method == chain.model)):
                parts[method](own)
        finally:
            report.extend(own)
    chain_page(frame, chain, draft)
    frame.builder.define(chain.record.headline.name, frame.builder.areas[chain.parts[chain.model].headline.name])
    in_use = f'COUNTIF({frame.builder.column(layout.LINKS, "use").absolute},"linked")'
    return frame.finish(draft, layout.NAMES, chain.record, layout.SOURCE, [(chain.all, in_use)], feeds=chain.feeds)
