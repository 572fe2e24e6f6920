"""ICES' rounding as number formats: two significant figures, or three if the first is 1. The values stay whole."""

from xlfish.book.builder import Page
from xlfish.cells import Area


def _by_size(page: Page, area: Area, formats: dict[str, str]) -> None:
    """The first test that a cell's size meets gives its format."""
    corner = area.part(0, 0).a1()
    for test, number_format in formats.items():
        page.highlight(area, f"ABS(N({corner})){test}", {"num_format": number_format})


def round_f(page: Page, area: Area) -> None:
    _by_size(page, area, {"=0": "0", "<0.02": "0.0000", "<0.2": "0.000", "<2": "0.00", "<10": "0.0"})


def round_changes(page: Page, area: Area) -> None:
    _by_size(page, area, {"<0.000005": "0%", "<0.02": "+0.00%;-0.00%", "<0.2": "+0.0%;-0.0%"})


def round_shares(page: Page, area: Area) -> None:
    _by_size(page, area, {"=0": "0%", "<0.02": "0.00%", "<0.2": "0.0%"})


def round_figures(page: Page, area: Area) -> None:
    """Not ICES' rule, but three figures or more."""
    _by_size(page, area, {"=0": "0", "<1": "0.000", "<10": "0.00", "<100": "0.0", ">=100": "#,##0"})
