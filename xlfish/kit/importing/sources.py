"""What an import reads: the files, the tables and settings in them, and the user's choices about those."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from pathlib import Path, PurePath
from typing import NamedTuple

from xlfish.book.layout import Value
from xlfish.cells import Grid
from xlfish.formats.finding import find_tables
from xlfish.formats.places import Place
from xlfish.formats.tables import File, grids_of, is_binary, list_files, read_files, split_place
from xlfish.kit.importing.assignments import Assignment, settings_in
from xlfish.kit.importing.choices import Choice, Reading, choices_in
from xlfish.kit.importing.matching import matched
from xlfish.kit.importing.offers import HOW, Offer
from xlfish.kit.importing.workbooks import is_ours, own_workbooks
from xlfish.kit.running.workspace import Workspace
from xlfish.report import Report, XlfishError, listing, suggestion

FRAME = ".DataFrame"  # the ending of a file that holds a script's table
SMALL_FILE = 2**22  # bytes; one with an unknown ending is read only up to this size
MOST_TOLD = 8  # tables, in a refusal


class Question(NamedTuple):
    """A setting that the import cannot do without."""

    setting: Value
    options: Sequence[str]


class Sources:
    def __init__(self, paths: Sequence[Path], method: str, report: Report, choices: Sequence[Choice] = ()) -> None:
        """A path may end in `#Sheet` or `#Sheet!A1:K30`."""
        self.given, self.method, self.report = list(paths), method, report
        self.paths = [*dict.fromkeys(split_place(path)[0] for path in paths)]
        self.left: Collection[Path] = ()  # files that the method reads itself; set before `files` is used
        self.settings: list[Assignment] = []  # those that `offers` came across
        self.notes: list[Grid] = []  # and the sheets that have no table of numbers
        self.questions: list[Question] = []
        self.targets: Sequence[str] = ()  # what a table can be taken for
        self.is_optional = False  # Add a year does without these, if they lack the year
        self._given_choices = list(choices)
        self._told: dict[str, Reading | Offer] = {}
        self._claimed: set[str] = set()
        self._workbooks: list[str] = []
        self._grids: dict[str, list[Grid]] = {}

    @cached_property
    def _all_files(self) -> list[File]:
        return read_files(self.given, lambda name, size: size <= SMALL_FILE, self.left)

    @cached_property
    def _choices_by_file(self) -> dict[str, list[Choice]]:
        found = {}
        for file in self._all_files:
            if b"taken" in file.data[:4096].replace(b"\0", b"").lower() or (is_binary(file.data) and not is_ours(file)):
                tables = [choices_in(grid, self.report) for grid in self.grids(file)]
                if any(table is not None for table in tables):
                    found[file.label] = [choice for table in tables for choice in table or ()]
        self.report.raise_problems()
        return found

    @cached_property
    def choices(self) -> list[Choice]:
        """One that was given replaces a file's for the same place."""
        given = {str(one.place).casefold() for one in self._given_choices}
        in_files = (one for some in self._choices_by_file.values() for one in some)
        return [*(one for one in in_files if str(one.place).casefold() not in given), *self._given_choices]

    @property
    def choices_so_far(self) -> list[Choice]:
        """Even if the files could not be read."""
        return self.choices if "choices" in vars(self) else self._given_choices

    @cached_property
    def files(self) -> list[File]:
        """All but those that hold nothing but choices."""
        return [
            file for file in self._all_files if file.label not in self._choices_by_file or len(self.grids(file)) > 1
        ]

    def grids(self, file: File) -> list[Grid]:
        if file.label not in self._grids:
            self._grids[file.label] = grids_of([file], self.report)
        return self._grids[file.label]

    def expect(self, targets: Iterable[str]) -> None:
        """Say what a table can be taken for. A choice may leave out the method's prefix."""
        self.targets = list(targets)
        for at, choice in enumerate(self.choices):
            names = tuple(name if name in self.targets else f"{self.method}_{name}" for name in choice.taken_for)
            for name, typed in zip(names, choice.taken_for, strict=True):
                if name not in self.targets:
                    hint = suggestion(name, self.targets) or f" Write one of {listing(self.targets, 20)}, or nothing."
                    self.report.problem(f"A table cannot be taken for {typed}.{hint}", choice.origin)
            self.choices[at] = choice._replace(taken_for=names, place=self._among_files(choice))
        self.report.raise_problems()

    def _among_files(self, choice: Choice) -> Place:
        labels = [*(file.label for file in self.files), *(path.name for path in self.left)]
        name = PurePath(choice.place.file.replace("\\", "/")).name
        for typed in (choice.place.file, name):
            if same := [label for label in labels if label.casefold() == typed.casefold()]:
                return choice.place._replace(file=same[0])
        if choice.taken_for:
            self.report.problem(f"{name} is not among the files to import. Add it, or clear this row.", choice.origin)
        return choice.place

    def choice_at(self, place: str) -> Choice | None:
        """For a table that a method reads itself: the last row that names it, or else its file."""
        for wanted in (place, Place.parse(place).file):
            if found := [one for one in self.choices if str(one.place).casefold() == wanted.casefold()]:
                return found[-1]
        return None

    def tell(self, reading: Reading) -> None:
        """Record what was made of such a table."""
        self._told[reading.place] = reading

    def ask(self, setting: Value, options: Sequence[str]) -> None:
        """Before refusing for want of a setting, so that the Import sheet can offer it."""
        self.questions.append(Question(setting, options))

    @property
    def readings(self) -> list[Reading]:
        return [one.reading if isinstance(one, Offer) else one for one in self._told.values()]

    def claim(self, as_file: Callable[[str, Grid], File | None]) -> list[File]:
        """The sheets that hold a whole file of some format. They are not offered as tables."""
        claimed = {}
        for file in (file for file in self.files if is_binary(file.data) and not is_ours(file)):
            for grid in self.grids(file):
                is_picked = not file.picks or any(pick.is_on(file.label, grid.sheet) for pick in file.picks)
                if is_picked and (found := as_file(file.label, grid)):
                    claimed[grid.source] = found
        self._claimed |= claimed.keys()
        return [*claimed.values()]

    def own_workbooks(self, files: Sequence[File]) -> tuple[dict[str, Workspace], list[File]]:
        """Those of xlfish whose results are to be taken, by name; and the other files."""
        workbooks, others = own_workbooks(files, self.report)
        for label in workbooks:
            self.tell(Reading(label, why="It is a workbook of xlfish, whose results are taken."))
        self._workbooks += workbooks
        return workbooks, others

    @property
    def decisions(self) -> list[tuple[Reading, Choice | None]]:
        """Each reading, with the choice that led to it."""
        told = self._told.values()
        return [
            (one.reading, one.choice) if isinstance(one, Offer) else (one, self.choice_at(one.place)) for one in told
        ]

    def offers(self, files: Sequence[File] | None = None) -> list[Offer]:
        """The tables in these files, or in all, but for those that the user wants passed over."""
        offers = []
        for file in self.files if files is None else files:
            grids = self.grids(file)
            self._check_sheets(file, grids)
            for grid in (grid for grid in grids if grid.source not in self._claimed):
                picks = [pick for pick in file.picks if pick.is_on(file.label, grid.sheet)]
                if (picks or not file.picks) and choices_in(grid, Report()) is None and not self._take_settings(grid):
                    offers += self._offers_on(file, grid, picks)
        self._told |= {f"{offer.place} {at}": offer for at, offer in enumerate(offers, len(self._told))}
        for offer in offers:
            offer.pass_over("You chose to pass it over." if offer.choice else "Nothing says what it holds.")
        return [offer for offer in offers if not offer.choice or offer.choice.taken_for]

    def _check_sheets(self, file: File, grids: Sequence[Grid]) -> None:
        claimed = tuple(f"{grid.sheet}#" for grid in grids if grid.source in self._claimed)  # a fleet's name follows
        for pick in [*file.picks, *(one.place for one in self.choices if one.taken_for)]:
            is_there = pick.sheet.startswith(claimed) or any(pick.is_on(file.label, grid.sheet) for grid in grids)
            if pick.file == file.label and not is_there:
                sheets = listing([grid.sheet for grid in grids if grid.sheet], 20) or "none"
                raise XlfishError(f"{file.label} has no sheet called {pick.sheet}. It has {sheets}.")

    def _take_settings(self, grid: Grid) -> bool:
        settings = settings_in(grid) or []
        self.settings += [one for one in settings if one.name.startswith(f"{self.method}_")]
        if others := [one.name for one in settings if not one.name.startswith(f"{self.method}_")]:
            self.report.warn(f"Not settings of this method, so passed over: {listing(others)}.", grid.source)
        return bool(settings)

    def _offers_on(self, file: File, grid: Grid, picks: Sequence[Place]) -> list[Offer]:
        areas = dict.fromkeys(pick.area for pick in picks) if picks and all(pick.area for pick in picks) else [None]
        tables = [table for area in areas for table in find_tables(grid, area)]
        if not any(table.has_numbers and len(table.rows) > 3 for table in tables):
            self.notes.append(grid)
        if not tables and (picks or file.label.endswith(FRAME)):
            raise XlfishError("No table was found here.", str(picks[0]) if picks else file.label)
        choices = [one for one in self.choices if one.place.is_on(file.label, grid.sheet)]
        return [Offer(table, choice, self.report) for table, choice in matched(grid, tables, choices, self.report)]

    def finish(self) -> None:
        """Tell of the tables that were not used."""
        unused = [one for one in self._told.values() if isinstance(one, Offer) and not one.reading.taken_for]
        for offer in unused:
            if offer.choice and offer.choice.taken_for:
                text = f"{offer.place} cannot be read as {listing(offer.choice.taken_for)}. {offer.reading.why}"
                self.report.problem(text, offer.choice.origin)
            elif offer.table.file.endswith(FRAME):  # a folder holds other things too, but this was given to be used
                text = f"This cannot be used. {offer.reading.why} The manual's named ranges list each table's headings."
                self.report.problem(text, offer.table.file)
        if unused:
            self.report.note(f"Not used: {listing([offer.place for offer in unused], 12)}.")
        self.report.raise_problems()
        self._warn_of_idle_paths()

    def _warn_of_idle_paths(self) -> None:
        """Of a file or folder that was given beside others, and gave nothing."""
        useful = {PurePath(Place.parse(one.place).file).name for one in self.readings if one.taken_for}
        idle = {
            PurePath(one.table.file).name for one in self._told.values() if isinstance(one, Offer) and not one.choice
        }
        for path in self.paths if useful and not self.settings else ():
            names = {file.name for file in list_files([path])}
            if names & idle and not names & useful:
                self.report.warn("Nothing was taken from this. `xlfish look` and the Import sheet say why.", path.name)

    def lacking(self, what: str, cure: str = "") -> XlfishError:
        """The refusal for want of a table: what was found and made of it, and what to do."""
        readings = sorted(self.readings, key=lambda one: bool(one.taken_for))
        lines = [f"No table was taken for {what}. " + ("These were found:" if readings else "None was found at all.")]
        for one in readings[:MOST_TOLD]:
            title = f' ("{one.title[:50]}")' if one.title else ""
            lines.append(f"  {one.place}{title}: " + (f"taken for {one.taken_for}." if one.taken_for else one.why))
        if len(readings) > MOST_TOLD:
            lines.append(f"  ... and {len(readings) - MOST_TOLD:,} more.")
        usual = f"If one of them is {what}, say so under taken_for. {HOW}"
        unread = f"Check that the right files were chosen: {listing([path.name for path in self.given])}."
        inner = [one.name for path in self.paths if path.is_dir() for one in sorted(path.glob("[!.]*")) if one.is_dir()]
        if inner:
            lines.append(f"Folders within a folder are not read. If the data are in one, name it: {listing(inner)}.")
        return XlfishError("\n".join([*lines, cure or (usual if readings else unread)]))

    @property
    def title(self) -> list[str]:
        """For the workbook's name: that of the first file or folder."""
        words = self.paths[0].resolve().stem.replace("_", " ").strip()
        return [words[:1].upper() + words[1:]]

    @property
    def origin(self) -> list[str]:
        """For the cell that says where a workbook's data came from."""
        places = (Place.parse(one.place)._replace(area=None) for one in self.readings if one.taken_for)
        return [f"Imported from {listing([*dict.fromkeys(map(str, places)), *self._workbooks], 12)}."]
