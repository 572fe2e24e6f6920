"""The buttons that make a workbook: New, Import and Import again."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from xlfish import running
from xlfish.actions import METHODS
from xlfish.addin.request import Request, open_new
from xlfish.book import live, open_books
from xlfish.kit.building.import_page import SHEET, stopped_workbook
from xlfish.kit.importing.addresses import Surroundings
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.importing.attempts import Attempt
from xlfish.kit.importing.sources import Sources
from xlfish.report import Progress, Report, XlfishError


class Maker:
    """Each method is a kind of button, and returns what there is to say."""

    def __init__(self, app: Any, request: Request, report: Report, progress: Progress) -> None:
        self._app, self._request, self._report, self._progress = app, request, report, progress

    def _open(self, workbook: bytes, name: str, beside: str = "", sheet: str = "") -> str:
        return open_new(self._app, self._request, workbook, name, beside, sheet)

    def example(self, method: str) -> str:
        return self._open(running.create(method, [], [], self._report, self._progress), method)

    def empty(self, method: str) -> str:
        answers = zip(METHODS[method].sizes or (), self._request.answers, strict=True)
        settings = [Assignment(question.setting, answer, "your answer") for question, answer in answers]
        settings.append(Assignment(f"{method}_keep_data", "no", "New > Empty"))
        made = self._open(running.create(method, [], settings, self._report, self._progress), f"empty-{method}")
        return f"Paste your data into its yellow tables, as values. Look over Settings, and press Fit.\n\n{made}"

    def from_files(self, method: str) -> str:
        files = [Path(answer) for answer in self._request.answers]
        name = f"{files[0].parent.name}-{method}".lstrip("-")
        return self._import(running.first_attempt(method, files, [], self._report), name)

    def from_active(self, method: str) -> str:
        book = open_books.OpenBook(self._active, self._report, self._progress)
        with TemporaryDirectory(prefix="xlfish-") as spare:
            attempt = running.first_attempt(method, [book.copied_to(Path(spare))], [], self._report, [book.address])
            return self._import(attempt, f"{Path(book.name).stem}-{method}")

    def again(self) -> str:
        with TemporaryDirectory(prefix="xlfish-") as spare:
            attempt = running.next_attempt(book := self._active, self._surroundings, Path(spare), [], self._report)
            return self._import(attempt, running.name_after(self._request.book), self._request.folder, book)

    @contextmanager
    def year_files(self, book: live.LiveBook) -> Iterator[Sources | None]:
        with TemporaryDirectory(prefix="xlfish-") as spare:
            chosen = [Path(answer) for answer in self._request.answers if answer]
            yield running.year_files(book, chosen, self._surroundings, Path(spare), self._report)

    @property
    def _surroundings(self) -> Surroundings:
        folder = Path(self._request.folder)
        others = partial(open_books.called, report=self._report, progress=self._progress, app=self._app)
        return Surroundings(folder if folder.is_absolute() else None, others)

    @property
    def _active(self) -> live.LiveBook:
        return live.LiveBook(self._app.books[self._request.book])

    def _import(self, attempt: Attempt, name: str, beside: str = "", old: live.LiveBook | None = None) -> str:
        try:
            workbook = running.create_from(attempt, self._progress)
        except XlfishError as error:
            if attempt.earlier.method and not attempt.has_news:  # the sheet in front will do
                raise
            unfinished = f"{name.removesuffix(running.AGAIN)}{running.UNFINISHED}"
            account, cause = attempt.failure(error)
            self._open(stopped_workbook(account, cause), unfinished, beside)
            raise XlfishError(f"The import did not finish. Its Import sheet is open.\n\n{cause}") from error
        workbook, said = running.imported_again(old, workbook, self._report) if old else (workbook, [])
        return "\n\n".join([*said[1:], self._open(workbook, name, beside, SHEET)])
