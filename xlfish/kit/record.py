"""A method's results, what each rests on, and the names in which a workbook remembers its runs.

`running/freshness.py` works out from these what is out of date, and `building/status_page.py` has live formulas
say the same on the sheets.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from xlfish.book.layout import Name, Prefix, Table, Value
from xlfish.kinds import numbers, texts

NOT_RUN = "Not run yet: press {button}."
FAILED = "Failed. {cause}"
CHANGED = "Inputs changed since this run ({inputs}). The results are out of date: press {button}."
WAITING = "The results are out of date: {what} is waiting. Press Rebuild."
TYPED_OVER = "A formula has been changed at {cell}, so results may be wrong. Put it back and run again, or Rebuild."
FORMULAS_DIFFER = (
    "The formulas no longer give what Python found, so the numbers on the sheets are not those of this run. "
    "A formula has been changed: undo that, or Rebuild."
)

RUNS = Prefix("xlfish").result(
    "runs", "A line for each run.", *texts("time", "action"), *numbers("0", "seed"), *texts("version", "headline")
)
AWAITS_DATA = Value("xlfish_awaits_data", "internal", "yes until the first run of a workbook that was made empty.")
WORKING = "xlfish_working_"  # with a number, it names the first cell of each sheet that Show workings shows
VERDICT = texts("check", "result", "finding")


@dataclass(eq=False)
class Result:
    """What one button gives. Its name is the method's and the action's; for the main action, the method's alone."""

    name: str
    button: str
    what: str  # as a message calls it
    rests_on: "tuple[Name | Result, ...]"
    holds: tuple[Name, ...] = ()  # what a run writes, and clears once it is out of date
    shows: tuple[Name, ...] = ()  # formulas, and what the user may edit, that share its status
    follows: tuple[Table, ...] = ()  # inputs that those formulas follow with no run
    fills: tuple[Table, ...] = ()  # inputs of another method that it writes
    is_lasting: bool = False  # it is of use when out of date, so it is not cleared
    is_check: bool = False  # it is a row of the verdict, which stays there until it is out of date
    record: "Record" = field(init=False, repr=False)

    @property
    def status(self) -> Value:
        about = f"The status of {self.what}: not run yet, done, failed, or out of date."
        return Value(f"{self.name}_status", "formula", about)

    @property
    def action(self) -> str:
        return self.name.partition("_")[2]

    @property
    def upstream(self) -> "list[Result]":
        return [one for one in self.rests_on if isinstance(one, Result)]

    @cached_property
    def inputs(self) -> list[Name]:
        """Its own, and those of the results that it rests on."""
        return list(dict.fromkeys(name for one in self.rests_on for name in _inputs(one)))

    @property
    def has_formulas(self) -> bool:
        return self is self.record.main or any(name.role == "formula" for name in self.shows)


def _inputs(one: Name | Result) -> list[Name]:
    return one.inputs if isinstance(one, Result) else [one]


class Record:
    """The bookkeeping of one method. Its main result comes first."""

    def __init__(self, results: Sequence[Result], long: Sequence[Table] = (), most_checks: int = 7) -> None:
        """`long` are the tables that are too long to keep a copy of."""
        self.results, self.main, self.long, self.most_checks = results, results[0], long, most_checks
        for result in results:
            result.record = self
        self.prefix, self.status = self.main.name, self.main.status
        own = Prefix(self.prefix)
        self.verdict = own.result("verdict", "The checklist that ends a fit.", *VERDICT)
        self.notes = own.result(
            "notes", "Warnings, and all that was left out, filled in or converted.", *texts("level", "place", "message")
        )
        self.ledger = own.internal(
            "ledger", "How each result was last left.", *texts("result", "outcome", "failure", "changed", "digests")
        )
        self.headline = Value(f"{self.prefix}_headline", "formula", "The result in a sentence, as the Overview has it.")
        self.expected = Value(f"{self.prefix}_last_expected", "internal", "What the formulas should give.")
        self.differ = Value(f"{self.prefix}_formulas_differ", "internal", "1 if they give something else.")
        self.guards = Value(f"{self.prefix}_guards", "internal", "A row for each block of formulas.")
        inputs = (name for one in results for name in (*one.rests_on, *one.follows) if not isinstance(name, Result))
        self.watched = list(dict.fromkeys(inputs))
        shown = (name for one in results for name in (*one.shows, *one.holds))
        self.names: tuple[Name, ...] = (*shown, self.status, self.verdict, self.notes, self.expected)
        self.block_statuses = tuple(one.status for one in results[1:] if one.holds or one.shows)

    def result_of(self, action: str) -> Result:
        return next((one for one in self.results if one.action == action), self.main)

    def holder_of(self, name: Name) -> Result:
        return next((one for one in self.results if name in (*one.holds, *one.shows, one.status)), self.main)

    def copy_of(self, name: Name) -> str:
        return f"{self.prefix}_copy_{name.name.removeprefix(f'{self.prefix}_')}"


def awaited(table: Table, is_beside: bool, called: str) -> str:
    """What has been typed past the edge of a table whose size is built in."""
    return f"a new age beside {called}" if is_beside else f"a new {table.keys[-1].heading} under {called}"


def with_finding(
    name: str, button: str, what: str, rests_on: "tuple[Name | Result, ...]", *tables: Table, is_lasting: bool = False
) -> Result:
    """A result that is some tables, and a sentence on what they show."""
    result = Result(name, button, what, rests_on, is_lasting=is_lasting)
    result.holds = (finding_of(result), *tables)
    return result


def later_check(prefix: str, name: str, button: str, rests_on: "tuple[Name | Result, ...]") -> Result:
    """A row of the verdict that a fit alone does not give."""
    return Result(
        f"{prefix}_{name.lower().replace(' ', '_')}_check", button, f"the check {name}", rests_on, is_check=True
    )


def finding_of(result: Result) -> Value:
    return Value(f"{result.name}_finding", "result", f"What the action {result.action} found.")
