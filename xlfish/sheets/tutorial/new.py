"""Make the tutorial."""

from collections.abc import Sequence

from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.importing.sources import Sources
from xlfish.report import Progress, Report, XlfishError
from xlfish.sheets.stam import layout
from xlfish.sheets.tutorial.example import example
from xlfish.sheets.tutorial.pages import build


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    paths = sources.paths
    if paths or assignments:
        raise XlfishError("The tutorial has its own stock and settings. For yours, make a stam workbook.")
    draft = Draft(layout.NAMES)
    return build(draft, example(draft, report), report)
