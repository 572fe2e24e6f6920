"""The commands on workbooks: demo, look, new, run and show."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from xlfish import actions, running
from xlfish.book import disk
from xlfish.book.file import FileBook
from xlfish.book.folders import save_files
from xlfish.book.protocol import Book
from xlfish.book.ranges import NamedRanges
from xlfish.book.undo import Undoable
from xlfish.cells import UNCALCULATED, Area, Cell, is_blank, quoted
from xlfish.kit.importing.addresses import Surroundings
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.importing.choices import Reading
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.workspace import Outcome
from xlfish.report import Progress, Report, XlfishError, count, no_progress, suggestion

HAS_EXCEL = sys.platform in ("win32", "darwin")


def check_target(path: Path, overwrite: bool, suffix: str = ".xlsx") -> None:
    if path.suffix.lower() != suffix.lower():
        raise XlfishError(f"The name {path.name} must end in {suffix}.")
    if path.exists() and not overwrite:
        raise XlfishError(f"{path} already exists. Choose another name, or add --force to replace it.")
    disk.check_writable(path)


def new(
    method: str,
    path: Path,
    report: Report,
    sources: Sequence[Path] = (),
    settings: Sequence[str] = (),
    force: bool = False,
    progress: Progress = no_progress,
) -> list[str]:
    check_target(path, force)
    disk.save(path, running.create(method, sources, [Assignment.parse(text) for text in settings], report, progress))
    return [f"Made {path}."]


def look(method: str, paths: Sequence[Path], report: Report, settings: Sequence[str] = ()) -> list[list[Cell]]:
    """A row for each table in the files. What would stop an import is a warning, once there is any table to show."""
    chosen = running.workbook_named(method)
    if not chosen.imports:
        raise XlfishError(f"The {chosen.name} takes no files.")
    sources = Sources(paths, chosen.name, report)
    try:
        chosen.module("new").gather(sources, [Assignment.parse(text) for text in settings])
    except XlfishError as error:
        if not sources.readings:
            raise
        report.warn(f"An import would stop. {error}")
    return [[*row] for row in (Reading._fields, *sources.readings)]


def run(
    path: Path,
    names: Sequence[str],
    report: Report,
    settings: Sequence[str] = (),
    out: Path | None = None,
    force: bool = False,
    progress: Progress = no_progress,
    cell: str = "",
    sources: Sequence[Path] = (),
) -> list[str]:
    """Run actions in order, on the workbook in Excel if it is open there, or else on its file.

    From a rebuild or an import on, they work on the new workbook, and the old one stays as it was.
    """
    chosen, assignments = running.plan(names), [Assignment.parse(text) for text in settings]
    if sources and actions.ADD_YEAR not in chosen:
        raise XlfishError(f"--from is for the action {actions.ADD_YEAR.name}.")
    folder = path.with_name(f"{path.stem}-export")
    folder = folder if force else disk.free_path(folder)
    if out and any(action and action.makes_files for action in chosen) and not out.suffix.lower().startswith(".xls"):
        if out.exists() and not force and not (out.is_dir() and next(out.iterdir(), None) is None):
            raise XlfishError(f"{out} already exists. Choose another name, or add --force to write into it.")
        folder, out = out, None
    only_reads = not (out or assignments) and all(action and action.only_reads for action in chosen)
    in_place = out is None or (out.exists() and path.exists() and out.samefile(path))
    makers = [action for action in chosen if action and action.makes_workbook]
    rebuilds = bool(makers)
    if rebuilds and out and in_place:
        raise XlfishError(f"{makers[0].label} leaves the old workbook as it is. Give --out another name.")
    with _opened(path, report, in_excel=in_place or rebuilds) as original:
        stem = running.name_for(path.name, makers[-1]) if makers else path.stem
        stem = running.name_after(path.name) if actions.IMPORT_AGAIN in chosen else stem
        target = out or (disk.free_path(path.with_name(f"{stem}.xlsx")) if rebuilds else path)
        if rebuilds:
            check_target(target, force)
        elif isinstance(original, FileBook) and not only_reads:
            check_target(target, True, path.suffix)
        book, said = original, list[str]()
        if chosen[0] is actions.IMPORT_AGAIN:
            book, said = _imported_again(original, path, assignments, report, progress)
            chosen, assignments = chosen[1:], []
        perform = partial(_perform, path, sources, report, progress, _cell(cell))
        book, lines, files = _run_on(book, chosen, assignments, report, perform)
        lines = [*said, *lines]
    if files:
        lines.append(save_files(folder, files))
    if only_reads:
        return lines
    if not isinstance(book, FileBook):
        return [*lines, f"The results are in {path.name}, which is open in Excel. Save it there to keep them."]
    if lost := book.uncalculated():
        text = (
            f"{count(len(lost), 'formula')} can be calculated only by Excel, and will show no result until it "
            "opens the file."
        )
        report.warn(text, str(lost[0]))
    disk.save(target, book.to_bytes(), book.original if in_place and not rebuilds else None)
    return [*lines, f"Saved {target}."]


def _surroundings(path: Path, report: Report, progress: Progress) -> Surroundings:
    surroundings = Surroundings(path.absolute().parent)
    if HAS_EXCEL:
        from xlfish.book.open_books import called

        surroundings = surroundings._replace(open_books=partial(called, report=report, progress=progress))
    return surroundings


def _imported_again(
    book: Book, path: Path, assignments: Sequence[Assignment], report: Report, progress: Progress
) -> tuple[FileBook, list[str]]:
    with TemporaryDirectory(prefix="xlfish-") as spare:
        attempt = running.next_attempt(book, _surroundings(path, report, progress), Path(spare), assignments, report)
        made = running.create_from(attempt, progress)
    made, said = running.imported_again(book, made, report, worksheet_functions)
    return FileBook(made, functions=worksheet_functions), said


def _perform(
    path: Path,
    sources: Sequence[Path],
    report: Report,
    progress: Progress,
    selected: Area | None,
    book: Book,
    action: actions.Action | None,
) -> Iterator[Outcome]:
    with ExitStack() as stack:
        files = None
        if action is actions.ADD_YEAR:
            spare = Path(stack.enter_context(TemporaryDirectory(prefix="xlfish-")))
            files = running.year_files(book, sources, _surroundings(path, report, progress), spare, report)
        yield from running.perform(book, action, report, progress, selected, files, worksheet_functions)


def _cell(text: str) -> Area | None:
    sheet, _, address = text.rpartition("!")
    area = Area.parse(f"{sheet if sheet.startswith(chr(39)) else quoted(sheet)}!{address.upper()}") if sheet else None
    if text and not area:
        raise XlfishError(f"--cell takes a sheet and a cell, such as Model!J20, not {text}.")
    return area


def _run_on(
    book: Book,
    chosen: Sequence[actions.Action | None],
    assignments: Sequence[Assignment],
    report: Report,
    perform: Callable[[Book, actions.Action | None], Iterator[Outcome]],
) -> tuple[Book, list[str], dict[str, str | None]]:
    """The workbook that the actions end on, what they have to say, and the files that they made."""
    original, settings = book, Undoable(book)
    lines: list[str] = []
    files: dict[str, str | None] = {}
    running.set_inputs(settings, assignments, report)
    try:
        for action in chosen:
            for outcome in perform(book, action):
                lines += outcome.lines
                files |= outcome.files or {}
                book = FileBook(outcome.new_workbook, functions=worksheet_functions) if outcome.new_workbook else book
    except BaseException:
        settings.undo()
        raise
    if book is not original:
        settings.undo()
    return book, lines, files


def worksheet_functions() -> dict[str, Callable[..., list[list[Cell]]]]:
    from xlfish_udfs.registry import FUNCTIONS

    return {name: function.cells for name, function in FUNCTIONS.items()}


@contextmanager
def _opened(path: Path, report: Report, in_excel: bool = True) -> Iterator[Book]:
    if not (in_excel and HAS_EXCEL and disk.may_be_open(path)):
        yield FileBook.open(path, worksheet_functions)
        return
    from xlfish.book import live

    try:
        if book := live.find_open(path, report):
            with book.working():
                yield book
        else:
            yield FileBook.open(path, worksheet_functions)
    except Exception as error:
        raise live.explained(error) or error from None


def show(path: Path, name: str, report: Report) -> list[list[Cell]]:
    """The cells of a named range, less its empty rows."""
    with _opened(path, report) as book:
        return _named_cells(book, path, name, report)


def _named_cells(book: Book, path: Path, name: str, report: Report) -> list[list[Cell]]:
    declared = {one.name: one for one in running.names_in(book)}
    known = declared.get(name := name.lower())
    state = running.state_of_name(book, known) if known and (name in book.names() or name.endswith("_status")) else None
    if state and name not in book.names():
        return [[state.text]]  # a workbook of format 1 has no cell for the status of each result
    if name not in book.names() and (not known or known.role == "result"):
        hint = suggestion(name, list(book.names())) or f" `xlfish show {path.name}` lists the names."
        raise XlfishError(f"{path.name} has no named range {name}.{hint}")
    if known:
        running.require_added(book, known)
    grid = NamedRanges(book).grid(name)
    if state and name.endswith("_status") and state.kind != "unknown age":
        shown = grid.rows[0][0]
        agrees = isinstance(shown, str) and shown.startswith("Done") == state.is_done
        return [[shown if agrees and state.kind != "out of date" else state.text]]  # which names the changed ranges
    if state and not state.is_done:
        report.warn(state.text)
    for down, row in enumerate(grid.rows):
        if UNCALCULATED in row:
            text = "This formula can be calculated only by Excel. Open the workbook there, save it, and try again."
            raise XlfishError(text, grid.place(down, row.index(UNCALCULATED)))
    rows = [list(row) for row in grid.rows]
    return rows if len(rows[0]) == 1 else [row for row in rows if not all(map(is_blank, row))]


def list_names(path: Path) -> list[list[Cell]]:
    book = FileBook.open(path)
    rows: list[list[Cell]] = [["name", "role", "cells", "about"]]
    for name in running.names_in(book):
        if name.role != "internal" and name.name in book.names():
            rows.append([name.name, name.role, str(book.names()[name.name] or "#REF!"), name.about])
    return rows


def demo(folder: Path, report: Report, force: bool = False, progress: Progress = no_progress) -> list[str]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise XlfishError(f"The folder {folder} cannot be made ({error.strerror}).") from error
    lines = []
    for method in actions.WORKBOOKS.values():
        path = folder / f"{method.name}.xlsx"
        path, remarks = path if force else disk.free_path(path), Report()
        book = FileBook(running.create(method.name, [], [], Report()))  # the run says the same, with cells
        lines.append(f"{method.title}, on the example's data:" if method.demo else f"{method.title}:")
        for action in running.plan(method.demo) if method.demo else ():
            for outcome in running.perform(book, action, remarks, progress):
                lines += [f"  {line}" for line in outcome.lines if not line.startswith(" ")]
        disk.save(path, book.to_bytes())
        lines.append(f"  Open {path}")
        for warning in remarks.warnings:
            report.warn(warning.text, f"{path.name}, {warning.place}".rstrip(", "))
    return lines
