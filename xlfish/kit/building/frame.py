"""What every method's workbook is built around: Guide, Checks, Runs, and the hidden sheets."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import NamedTuple

from xlfish.book.builder import Builder, Page
from xlfish.book.layout import Name, Value
from xlfish.kit.building import common_pages
from xlfish.kit.building.account import ACCOUNTING, EARLIER, in_words, keep, messages_of
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.import_page import SHEET, import_page, notes_page
from xlfish.kit.building.navigation import GUIDE, OVERVIEW, ROLES, Sheet, add_links
from xlfish.kit.building.status_page import CrossCheck, StatusPage
from xlfish.kit.record import AWAITS_DATA, WORKING, Record, Result
from xlfish.report import Report


class Cover(NamedTuple):
    """What the Guide sheet says."""

    title: str
    about: str
    steps: Sequence[tuple[str, str]]
    sheets: Mapping[str, Sheet]  # in their order; it must list Checks


class Part(NamedTuple):
    prefix: str  # of its sheets' names
    whole: "Frame"
    feeds: Mapping[Record, Result]
    has_the_answer: bool = False  # its Overview is that of the whole, and its other sheets keep their plain names


_PART: ContextVar[Part | None] = ContextVar("part", default=None)


def current_part() -> Part | None:
    """The one that is being built, if any."""
    return _PART.get()


@contextmanager
def as_part(part: Part) -> Iterator[None]:
    """A method that makes its workbook in here adds its sheets to a larger one instead, and gets no bytes back."""
    token = _PART.set(part)
    try:
        yield
    finally:
        _PART.reset(token)


class Frame:
    def __init__(self, cover: Cover, report: Report) -> None:
        """`report` has what was found while the workbook's data were gathered."""
        self._part = part = _PART.get()
        self._accounting = None if part else ACCOUNTING.get()
        sheets = dict(cover.sheets)
        if self._accounting:
            sheets[SHEET] = Sheet("input", "What each of your tables was taken for. Correct it there.")
        elif report.messages or (EARLIER.get() and not part):
            sheets[SHEET] = Sheet("working", "What was assumed and left out when this workbook was made.")
        sheets[GUIDE] = Sheet("guide", "This sheet.")
        if not part:
            sheets["Runs"] = Sheet("working", "A log of the runs.")
        self.cover, self._report = cover, report
        self._whole: Frame = part.whole if part else self
        self.builder: Builder = part.whole.builder if part else Builder(cover.title)
        prefix = f"{part.prefix} " if part else ""
        self.sheets: dict[Page, Sheet] = {}  # a whole has those of its parts too
        self.pages: dict[str, Page] = {}
        for name, sheet in sheets.items():
            if part and part.has_the_answer and name == OVERVIEW:
                self.pages[name] = part.whole[OVERVIEW]
            else:
                is_working = part and (not sheet.in_assessment or name == "Checks")  # the whole's has all of theirs
                is_plain = part and part.has_the_answer and name not in (*part.whole.pages, SHEET)
                tab = name if is_plain else prefix + name
                self._add(name, tab, sheet._replace(role="working") if is_working else sheet)
        self.chart_data = self.builder.page(f"{prefix}Chart data", hidden=True)
        self.chart_data.put(1, 1, "What the charts plot, and the size of this workbook. Do not edit or delete.", "help")
        self._last_run = self.builder.page(f"{prefix}Last run", hidden=True)

    def _add(self, name: str, tab: str, sheet: Sheet) -> None:
        page = self.pages[name] = self.builder.page(tab, hidden=sheet.role == "working")
        page.sheet.set_tab_color(ROLES[sheet.role][0])
        self.sheets[page] = self._whole.sheets[page] = sheet

    def __getitem__(self, sheet: str) -> Page:
        return self.pages[sheet]

    def free_chart_column(self) -> int:
        """On the sheet of chart data, past the named ranges that it has so far."""
        return 2 + max(area.columns[-1] for area in self.builder.areas.values() if area.sheet == self.chart_data.name)

    def finish(
        self,
        draft: Draft,
        names: Sequence[Name],
        record: Record,
        source: Value,
        cross_checks: Sequence[CrossCheck],
        done: Collection[Result] = (),
        feeds: Mapping[Record, Result] = {},
    ) -> bytes:
        """`done` are results that the workbook starts with, and `feeds` are as a Workspace has them."""
        title, about, steps, _ = self.cover
        common_pages.guide_page(self[GUIDE], title, about, source, draft, steps, self.sheets)
        common_pages.checks_page(self["Checks"], record)
        account = in_words(self._accounting.account(), self._accounting.names) if self._accounting else None
        if account:
            import_page(self[SHEET], account, names=self._accounting.names if self._accounting else ())
        elif SHEET in self.pages:
            notes_page(self[SHEET], [*(() if self._part else EARLIER.get()), *messages_of(self._report)], names)
        if not self._part:
            common_pages.runs_page(self["Runs"])
        statuses = StatusPage(self._last_run, draft, record, self._part.feeds if self._part else feeds)
        for result, formula in statuses.place(cross_checks, done).items():
            shown = self.builder.status_cells.get(result.status.name, {})
            for cell in [cell for cell, about in shown.items() if not about][:1]:  # the others refer to this one
                self.builder.pages[cell.sheet].formula(cell.row, cell.column, formula, "status")
                self.builder.define(result.status.name, cell)
        if self._part:
            return b""
        workings = [page for page, sheet in self.sheets.items() if sheet.role == "working"]
        for page in self.sheets:
            add_links(page, [self[name] for name in (OVERVIEW, GUIDE) if name in self.pages])
        for number, page in enumerate(workings, 1):
            self.builder.define(f"{WORKING}{number}", page.at(1, 1))
        if draft.awaits_data:
            self.builder.page("First run", hidden=True).value(AWAITS_DATA, 1, 1, ["yes"])
        for name, shown in self.builder.status_cells.items():
            for cell, about in shown.items():
                if cell != self.builder.areas[name]:
                    formula = f'"{about}"&{name}' if about else name
                    self.builder.pages[cell.sheet].formula(cell.row, cell.column, formula, "status")
        if account and self._accounting:
            inputs, blocks = self._accounting.names, self.builder.long_blocks
            return self.builder.finish(names, partial(keep, account=account, names=inputs, long_blocks=blocks))
        return self.builder.finish(names)
