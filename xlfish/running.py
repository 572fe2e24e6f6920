"""Making workbooks, and doing actions on any Book."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from xlfish.actions import ACTIONS, ADD_YEAR, CHAIN, IMPORT_AGAIN, METHODS, WORKBOOKS, Action, Method
from xlfish.book.file import FunctionLoader
from xlfish.book.layout import FORMAT, FORMAT_VERSION, Name
from xlfish.book.protocol import Book
from xlfish.catalogue import names_of
from xlfish.cells import Area, as_text
from xlfish.kit.building.account import ON_SHOW, Accounting, accounting
from xlfish.kit.importing.addresses import Finder, Surroundings, remember_shares
from xlfish.kit.importing.assignments import Assignment, assign, declared
from xlfish.kit.importing.attempts import Attempt
from xlfish.kit.importing.edits import ImportSheet, has_import
from xlfish.kit.importing.sources import Sources
from xlfish.kit.record import FORMULAS_DIFFER, RUNS, Record
from xlfish.kit.running.finishing import note_failure, withdraw_cleared
from xlfish.kit.running.formula_faults import changed_formula, formulas_differ
from xlfish.kit.running.freshness import State, changed_inputs, state_of
from xlfish.kit.running.ledger import read_ledger
from xlfish.kit.running.new_year import require_filled
from xlfish.kit.running.workings import showing_the_way
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.report import InputError, Progress, Report, XlfishError, listing, no_progress, suggestion

AGAIN, UNFINISHED = "-reimported", "-unfinished"  # the endings of new workbooks' names


def action_named(name: str) -> Action:
    if name.lower() not in ACTIONS:
        hint = suggestion(name.lower(), list(ACTIONS))
        raise XlfishError(f"There is no action called {name}.{hint} The actions are {', '.join(ACTIONS)}.")
    return ACTIONS[name.lower()]


def plan(names: Sequence[str]) -> list[Action | None]:
    """The actions to do, each once: None stands for the workbook's main action."""
    chosen = [action_named(name) for name in names]
    if IMPORT_AGAIN in chosen[1:]:
        raise XlfishError(f"{IMPORT_AGAIN.name} starts a new workbook, so it must be the first action.")
    repeated = {at - 1 for at, action in enumerate(chosen) if at and action.includes == chosen[at - 1].name}
    return [action for at, action in enumerate(chosen) if at not in repeated] if chosen else [None]


def create(
    method: str,
    paths: Sequence[Path],
    assignments: Sequence[Assignment],
    report: Report,
    progress: Progress = no_progress,
) -> bytes:
    """A new workbook: from these files and folders, or with none the example."""
    return create_from(first_attempt(method, paths, assignments, report), progress)


def first_attempt(
    method: str, paths: Sequence[Path], assignments: Sequence[Assignment], report: Report, addresses: Sequence[str] = ()
) -> Attempt:
    """At files that the user has chosen."""
    remember_shares(map(Path, addresses) if addresses else paths)
    name = workbook_named(method).name
    return Attempt(name, Sources(paths, name, report), assignments, addresses)


def next_attempt(
    book: Book, surroundings: Surroundings, spare: Path, assignments: Sequence[Assignment], report: Report
) -> Attempt:
    """As the workbook's Import sheet has it. Open workbooks are copied into the folder `spare`."""
    _check_format(book)
    if not has_import(book):
        raise XlfishError("This workbook has no Import sheet with a list of files to read again. Use Import.")
    methods = _methods_named_in(book)
    sheet = ImportSheet(workspace_on(book, report) if methods else Workspace(book, report))
    choices, settings = sheet.choices(), sheet.assignments([name for method in methods for name in method.names])
    report.raise_problems()
    finder = Finder(surroundings, report)
    found = [finder.find(text, cell, spare / str(at)) for at, (cell, text) in enumerate(sheet.addresses.items())]
    sources = Sources([path for path, _ in found], workbook_named(sheet.method).name, report, choices)
    return Attempt(sources.method, sources, [*settings, *assignments], [address for _, address in found], sheet.account)


def create_from(attempt: Attempt, progress: Progress = no_progress) -> bytes:
    sources, method = attempt.sources, WORKBOOKS[attempt.method]
    with accounting(Accounting(attempt.account, names_of(method)) if sources.given and method.imports else None):
        workbook: bytes = method.module("new").create(sources, attempt.assignments, sources.report, progress)
    return workbook


def year_files(
    book: Book, paths: Sequence[Path], surroundings: Surroundings, spare: Path, report: Report
) -> Sources | None:
    """For Add a year: those that are given; or else those on the Import sheet, if they have changed since."""
    method = _methods_for(book, ADD_YEAR)[0]
    taker = CHAIN.module("layout").chain_in(book.names()).model if method is CHAIN else method.name
    if paths:
        return first_attempt(taker, paths, [], report).sources
    if not has_import(book) or method is CHAIN:  # whose files are workbooks that it now has within it
        return None
    try:
        attempt = next_attempt(book, surroundings, spare, [], Report())
        is_unchanged = [row[:1] for row in attempt.earlier.digests] == [(attempt.digest,)]
    except XlfishError as error:
        report.note(f"The files on the Import sheet were not looked in for the new year. {error}")
        return None
    is_cut = any(row[0].endswith("_years") and row[1] for row in attempt.earlier.first_settings)
    if is_unchanged or (is_cut and not attempt.earlier.digests):
        return None
    attempt.sources.is_optional, attempt.sources.report = True, Report()
    return attempt.sources


def name_for(book: str, action: Action) -> str:
    """For the workbook that an action makes from this one. Year after year, it grows no longer."""
    stem = Path(book).stem
    return f"{re.sub(rf'-{action.ending}(-[0-9]+)?$', '', stem) if action is ADD_YEAR else stem}-{action.ending}"


def imported_again(
    book: Book, workbook: bytes, report: Report, functions: FunctionLoader = dict
) -> tuple[bytes, list[str]]:
    """The new workbook with what is the user's in the old one, and what there is to say."""
    said = "The files were imported again. The results stay in the old workbook."
    if not _methods_named_in(book):  # an import that did not finish
        return workbook, [said]
    from xlfish.remaking import carry, file_of

    if (forecast := METHODS["forecast"]) in _methods_named_in(book):
        workbook = forecast.module("new").with_issued(Workspace(book, report), workbook)
    workbook, more = carry(file_of(book, report), workbook, IMPORT_AGAIN.name, said, report, functions)
    return workbook, [said, *more]


def name_after(book: str) -> str:
    """For the workbook that Import again makes from this one."""
    stem = Path(book).stem
    if unfinished := re.fullmatch(rf"(.+){UNFINISHED}(-\d+)?", stem):
        return unfinished[1]
    return re.sub(rf"{AGAIN}(-\d+)?$", "", stem) + AGAIN


def workbook_named(method: str) -> Method:
    if method.lower() not in WORKBOOKS:
        hint = suggestion(method.lower(), list(WORKBOOKS))
        raise XlfishError(f"There is no method called {method}.{hint} The methods are {', '.join(WORKBOOKS)}.")
    return WORKBOOKS[method.lower()]


def _check_format(book: Book) -> None:
    names = book.names()
    if area := names.get(FORMAT_VERSION.name):
        version = book.read(area.part(0, 0))[0][0]
        if not isinstance(version, float) or version < 1:
            raise XlfishError(
                f"{FORMAT_VERSION.name} must hold 1 or {FORMAT}, but holds {as_text(version) or 'nothing'}.",
                str(area),
            )
        if version > FORMAT:
            raise XlfishError(
                f"This workbook is in format {version:g}, from a newer xlfish; this one reads up to format "
                f"{FORMAT}. Upgrade xlfish."
            )


def _methods_named_in(book: Book) -> list[Method]:
    return [method for method in METHODS.values() if any(name.startswith(f"{method.name}_") for name in book.names())]


def methods_in(book: Book) -> list[Method]:
    """The methods whose names a workbook has. Refuses any other workbook, and a newer format."""
    _check_format(book)
    if found := _methods_named_in(book):
        return found
    if has_import(book):
        raise XlfishError("This workbook's import did not finish. Correct its Import sheet, and press Import again.")
    raise XlfishError("This is not an xlfish workbook: it has none of our named ranges. Make one with New.")


def names_in(book: Book) -> list[Name]:
    methods = _methods_named_in(book) if has_import(book) else methods_in(book)
    _check_format(book)
    return [*(name for method in methods for name in method.names), *ON_SHOW, RUNS, FORMAT_VERSION]


def require_added(book: Book, name: Name, place: str = "") -> None:
    """An optional name that a workbook lacks need not have been deleted: it may be newer than the workbook."""
    if name.name not in book.names() and any(name in one.module("layout").OPTIONAL for one in _methods_named_in(book)):
        text = f"This workbook has no {name.name}, perhaps because an earlier xlfish made it. Rebuild it first."
        raise XlfishError(f"{text} The new workbook will have it." if name.role == "input" else text, place)


def set_inputs(book: Book, assignments: Sequence[Assignment], report: Report) -> None:
    workspace, names = Workspace(book, report), names_in(book)
    for assignment in assignments:
        name = declared(assignment, names)
        require_added(book, name, assignment.origin)
        assign(workspace, assignment, name, report)
    report.raise_problems()
    workspace.commit()


def _methods_for(book: Book, action: Action | None) -> list[Method]:
    """Those of the workbook's methods that have the action. What the chain does, it does for its parts too."""
    methods = [method for method in methods_in(book) if action is None or method.name in action.functions]
    return [CHAIN] if CHAIN in methods else methods


def record_in(book: Book, method: Method) -> Record:
    """An assessment's depends on its model of the stock."""
    record: Record = CHAIN.module("layout").chain_in(book.names()).record if method is CHAIN else method.record
    return record


def workspace_on(book: Book, report: Report, progress: Progress = no_progress) -> Workspace:
    workspace = Workspace(book, report, progress)
    workspace.names = names_in(book)
    if CHAIN in methods_in(book):
        workspace.feeds = CHAIN.module("layout").chain_in(book.names()).feeds
    return workspace


def perform(
    book: Book,
    action: Action | None,
    report: Report,
    progress: Progress = no_progress,
    selected: Area | None = None,
    files: Sources | None = None,
    functions: FunctionLoader = dict,
) -> Iterator[Outcome]:
    """Do an action, or with None the main one, for each of the workbook's methods that has it.

    `files` are for Add a year, and `functions` for the user's formulas in a workbook that is made.
    """
    methods, present = _methods_for(book, action), methods_in(book)
    if action and not methods:
        kinds = " or ".join(METHODS[name].title for name in action.functions)
        raise XlfishError(f"{action.label} is for a {kinds} workbook, and this is not one.")
    shared = workspace_on(book, report, progress)
    shared.selected = selected
    if action is ACTIONS["workings"]:
        methods = methods[:1]
    elif not (action and action.makes_workbook):  # which asks for less, being the cure for a damaged workbook
        for method in present if CHAIN in present else methods:
            layout = method.module("layout")
            shared.ranges.require(
                [name.name for name in (*layout.NAMES, RUNS, FORMAT_VERSION) if name not in layout.OPTIONAL]
            )
            # A workbook of format 1 gets its ledger now, before any write is queued.
            read_ledger(shared, record_in(book, method))
    steps = [(action or ACTIONS[method.main], method) for method in methods]
    if action and action.includes and CHAIN in present and methods != [CHAIN]:
        steps.insert(0, (ACTIONS["fit"], CHAIN))  # a fit of one part must not rest on stale links
    for step, method in steps:
        workspace = shared.reporting_to(Report())  # all that its report holds goes to its own Checks sheet
        try:
            if step.makes_workbook:
                from xlfish.remaking import remake

                with showing_the_way(book):
                    outcome = remake(workspace, step, method, files, functions)
            else:
                for one in present if method is CHAIN else [method]:
                    if step.sets_status:
                        require_filled(workspace, one.name)
                with showing_the_way(book):
                    outcome = step.function(method)(workspace)
                if CHAIN in present and step.sets_status and not step.only_reads:
                    CHAIN.module("results.checks").gather(workspace)
            if step.sets_status and not step.only_reads:
                _warn_if_not_done(workspace, record_in(book, method))
                withdraw_cleared(workspace, record_in(book, method), report)
        finally:
            report.extend(workspace.report)
        if outcome.files and len(methods) > 1:
            outcome = outcome._replace(files={f"{method.name}/{name}": text for name, text in outcome.files.items()})
        yield outcome


def _warn_if_not_done(workspace: Workspace, record: Record) -> None:
    """What can be known only once the results are written, and the formulas have followed them."""
    if formulas_differ(workspace, record) and not changed_formula(workspace, record):
        workspace.report.warn(FORMULAS_DIFFER)
    ledger = read_ledger(workspace, record)
    for result in record.results:
        if not ledger[result].changed and (changed := changed_inputs(workspace, result)):
            workspace.report.warn(
                f"The run has changed its own inputs, by a formula in {listing([name.name for name in changed])}. "
                f"That leaves {result.what} out of date: press {result.button} again, or type a value there."
            )
            break


def state_of_name(book: Book, name: Name) -> State | None:
    """Of the result that a range is part of, if it is part of one."""
    workspace, records = workspace_on(book, Report()), [record_in(book, method) for method in methods_in(book)]
    results = [record.holder_of(name) for record in records if name in (*record.names, *record.block_statuses)]
    results += [feed for feed in workspace.feeds.values() if name in feed.fills]
    return state_of(workspace, results[0], [name]) if results else None


def record_failure(book: Book, action: Action, error: XlfishError) -> None:
    """Put a failure on the status line, if the workbook is in a state to take it."""
    with suppress(XlfishError):
        workspace = workspace_on(book, Report())
        for method in _methods_for(book, action) if action.sets_status else ():
            cause = str(error.problems[0]) if isinstance(error, InputError) else str(error)
            note_failure(workspace, record_in(book, method).result_of(action.name), cause)
        workspace.commit()
